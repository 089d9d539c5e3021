package dev.spelunk.systemd.internal.journal.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/** Names the archives and compressions that are not read here, each with the command that unpacks it. */
final class Archives {
    private static final int TAR_HEADER = 512;
    private static final int TAR_SUM_AT = 148;
    private static final int TAR_SUM_LENGTH = 8;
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
        if (in.available() >= TAR_HEADER) {
            in.mark(TAR_HEADER);
            String start = new String(in.readNBytes(TAR_HEADER), ISO_8859_1);
            in.reset();
            if (isTarHeader(start)) {
                throw refusal(name, "a tar archive", "tar xf");
            }
        }
    }

    /** A binary field of an export may hold the magic, so the checksum has to be right too. It counts itself as spaces. */
    private static boolean isTarHeader(String block) {
        if (!block.startsWith(TAR_MAGIC, TAR_MAGIC_AT)) {
            return false;
        }
        String stated = block.substring(TAR_SUM_AT, TAR_SUM_AT + TAR_SUM_LENGTH);
        int sum = block.chars().sum() - stated.chars().sum() + ' ' * TAR_SUM_LENGTH;
        return stated.matches("[ 0]*" + Integer.toOctalString(sum) + "[\0 ]*");
    }

    private static ErrnoException refusal(String name, String what, String command) {
        return new ErrnoException(
                "open", name, LibC.EBADMSG(), "it is " + what + ": unpack it with '" + command + "' first");
    }
}
