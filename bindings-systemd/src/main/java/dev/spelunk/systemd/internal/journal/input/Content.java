package dev.spelunk.systemd.internal.journal.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.fs.TextInput;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.raw.LibC;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;

/** The bytes of a file or a stream, decompressed, and what their start shows them to be. It never waits for more than that start. */
public record Content(Kind kind, InputStream bytes) implements Closeable {
    public enum Kind {
        JOURNAL,
        EXPORT,
        JSON,
        OTHER_TEXT,
        EMPTY,
        UNKNOWN
    }

    private static final int LOOK = 8;
    private static final int DEEPEST = 3;
    private static final int MOST_BLANKS = 4096;
    private static final String SIGNATURE = "LPKSHHRH";

    /** Throws an exception that names the file and the cause. */
    public static Content open(Path file) {
        try {
            return Opening.wrap(Files.newInputStream(file), in -> of(in, file.toString()));
        } catch (IOException e) {
            // The JDK gives no errno.
            Fd.open(file).close();
            throw failure(file.toString(), e);
        }
    }

    /** Takes over the stream. */
    public static Content of(InputStream stream, String name) {
        InputStream in = new BufferedInputStream(stream, LOOK * 1024);
        try {
            for (int depth = 0; depth < DEEPEST && isCompressed(peek(in)); depth++) {
                in = new BufferedInputStream(decompressing(in), LOOK * 1024);
            }
            String head = peek(in);
            if (head.startsWith(SIGNATURE) || head.isEmpty()) {
                return new Content(head.isEmpty() ? Kind.EMPTY : Kind.JOURNAL, in);
            }
            Archives.refuse(in, head, name);
            if (head.matches("(?s)(\u00EF\u00BB\u00BF|\u00FF\u00FE|\u00FE\u00FF|\0?[^\0]\0[^\0]\0).*")) {
                in = new BufferedInputStream(new Recoded(TextInput.decode(in)));
            }
            return new Content(kindOfText(in), in);
        } catch (IOException | RuntimeException e) {
            try (InputStream _ = in) {
                throw e instanceof IOException cause ? failure(name, cause) : (RuntimeException) e;
            } catch (IOException onClose) {
                throw failure(name, onClose);
            }
        }
    }

    /** Whether a file that starts with these bytes, one to a character, is compressed. */
    public static boolean isCompressed(String head) {
        return head.startsWith("\037\213")
                || head.startsWith("\3757zXZ\0")
                || head.startsWith("(\265/\375")
                || head.startsWith("*M\030", 1);
    }

    private static InputStream decompressing(InputStream in) throws IOException {
        return switch (peek(in).charAt(0)) {
            case '\037' ->
                new GZIPInputStream(in, 1 << 16) {
                    // Its own answer is 1 until the end, on which a buffer in front of it would wait for more.
                    @Override
                    public int available() {
                        return 0;
                    }
                };
            case '\375' -> XzStream.open(in);
            default -> ZstdStream.open(in);
        };
    }

    private static String peek(InputStream in) throws IOException {
        in.mark(LOOK);
        String head = new String(in.readNBytes(LOOK), ISO_8859_1);
        in.reset();
        return head;
    }

    private static Kind kindOfText(InputStream in) throws IOException {
        in.mark(MOST_BLANKS + LOOK);
        StringBuilder start = new StringBuilder();
        boolean inRemark = false;
        for (int count = 0, next; count < MOST_BLANKS && start.length() < LOOK && (next = in.read()) >= 0; count++) {
            boolean leading = start.isEmpty() || start.charAt(start.length() - 1) == '[';
            // journalctl's remarks, such as "-- No entries --", say nothing of the form.
            inRemark = (inRemark && next != '\n') || (start.length() == 1 && start.charAt(0) == '-' && next == '-');
            if (inRemark) {
                start.setLength(0);
            } else if (!leading || (next != ' ' && next != '\t' && next != '\r' && next != '\n')) {
                start.append((char) next);
            }
        }
        in.reset();
        if (start.isEmpty()) {
            return Kind.EMPTY;
        } else if (Pattern.matches("(?s)(\\[?\\{|\036|data:|\\[]).*", start)) {
            return Kind.JSON;
        } else if (Pattern.matches("(?s)[A-Z_][A-Z0-9_]*+([=\r\n].*)?", start)
                && !SIGNATURE.startsWith(start.toString())) {
            return Kind.EXPORT;
        }
        return Pattern.matches("[\t\r\n\033 -~\u0080-\u00F4]*", start) ? Kind.OTHER_TEXT : Kind.UNKNOWN;
    }

    /** Why this cannot be read as entries, for what is of no kind that has any. */
    public ErrnoException refusal(String name) {
        return new ErrnoException(
                "open",
                name,
                kind == Kind.EMPTY ? LibC.ENODATA() : LibC.EBADMSG(),
                kind == Kind.OTHER_TEXT
                        ? "it is text, and not a journal file, an export or JSON; have it sent as 'journalctl -o export', which keeps the fields"
                        : "it is truncated, or not a journal file, an export or JSON");
    }

    public static ErrnoException failure(String name, IOException cause) {
        return new ErrnoException("read", name, LibC.EIO(), describe(cause));
    }

    public static String describe(IOException failure) {
        return failure instanceof EOFException
                ? "it is cut off"
                : requireNonNullElse(failure.getMessage(), failure.toString());
    }

    @Override
    public void close() {
        try {
            bytes.close();
        } catch (IOException ignored) {
            // Nothing was written.
        }
    }
}
