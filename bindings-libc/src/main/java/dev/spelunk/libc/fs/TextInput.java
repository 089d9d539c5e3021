package dev.spelunk.libc.fs;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/**
 * Reads text however an editor saved it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. A reader blocks as
 * its stream does, and is for one thread at a time.
 */
public final class TextInput {
    private static final int LOOK = 4;

    private TextInput() {}

    /** A reader that owns the stream, and throws {@code CharacterCodingException} at bytes that are not text. */
    public static Reader decode(InputStream in) throws IOException {
        return decode(in, CodingErrorAction.REPORT);
    }

    /**
     * A reader that owns the stream. It blocks for the first four bytes. Without a mark, UTF-16 and UTF-32 are known by
     * their zero bytes, so such text has to start with an ASCII character.
     */
    public static Reader decode(InputStream in, CodingErrorAction onMalformed) throws IOException {
        PushbackInputStream rest = new PushbackInputStream(in, LOOK);
        byte[] head = rest.readNBytes(LOOK);
        for (Charset charset : List.of(
                StandardCharsets.UTF_32LE,
                StandardCharsets.UTF_32BE,
                StandardCharsets.UTF_16LE,
                StandardCharsets.UTF_16BE,
                UTF_8)) {
            byte[] mark = "\uFEFF".getBytes(charset);
            if (head.length >= mark.length && Arrays.equals(head, 0, mark.length, mark, 0, mark.length)) {
                rest.unread(head, mark.length, head.length - mark.length);
                return new InputStreamReader(rest, charset.newDecoder().onMalformedInput(onMalformed));
            }
        }
        rest.unread(head);
        return new InputStreamReader(rest, unmarked(head).newDecoder().onMalformedInput(onMalformed));
    }

    private static Charset unmarked(byte[] head) {
        if (head.length == LOOK && head[1] == 0 && head[2] == 0 && (head[0] == 0) != (head[3] == 0)) {
            return head[0] == 0 ? StandardCharsets.UTF_32BE : StandardCharsets.UTF_32LE;
        }
        boolean wide = head.length >= 2 && (head[0] == 0) != (head[1] == 0);
        return !wide ? UTF_8 : head[0] == 0 ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
    }
}
