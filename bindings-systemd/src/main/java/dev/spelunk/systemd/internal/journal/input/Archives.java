package dev.spelunk.systemd.internal.journal.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/** Names the archives and compressions that are not read here, each with the command that unpacks it. */
final class Archives {
    private static final int TAR_MAGIC_AT = 257;
    private static final String TAR_MAGIC = "ustar";

    /** The first bytes, one to a character; what such a file is; and the command. */
    private record Form(String magic, String what, String command) {}

    private static final List<Form> FORMS = List.of(
            new Form("PK\3\4", "a zip archive", "unzip"),
            new Form("7z\274\257", "a 7z archive", "7z x"),
            new Form("Rar!", "a rar archive", "unrar x"),
            new Form("BZh", "compressed with bzip2", "bunzip2"),
            new Form("\4\"M\30", "compressed with lz4", "unlz4"),
            new Form("LZIP\1", "compressed with lzip", "lzip -d"),
            new Form("]\0\0", "compressed with lzma", "unlzma"),
            new Form("\211LZO", "compressed with lzop", "lzop -d"),
            new Form("\37\235", "compressed with compress", "uncompress"));

    private Archives() {}

    /** Throws if a stream, which starts with {@code head}, is one of them. It does not wait for more bytes. */
    static void refuse(InputStream in, String head, String name) throws IOException {
        for (Form form : FORMS) {
            if (head.startsWith(form.magic)) {
                throw refusal(name, form.what, form.command);
            }
        }
        int size = TAR_MAGIC_AT + TAR_MAGIC.length();
        if (in.available() >= size) {
            in.mark(size);
            String start = new String(in.readNBytes(size), ISO_8859_1);
            in.reset();
            // The last field before the magic is padded with NULs, which no text has there.
            if (start.endsWith("\0" + TAR_MAGIC)) {
                throw refusal(name, "a tar archive", "tar xf");
            }
        }
    }

    private static ErrnoException refusal(String name, String what, String command) {
        return new ErrnoException(
                "open", name, LibC.EBADMSG(), "it is " + what + ": unpack it with '" + command + "' first");
    }
}
