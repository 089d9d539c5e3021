package dev.spelunk.pixman.internal.files;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;

/** A caller's stream, of which nothing is taken that the image does not need. */
final class Peeking extends PushbackInputStream {
    private static final int HEAD = 2;

    private final byte[] block = new byte[512];

    Peeking(InputStream in) {
        super(in, HEAD);
    }

    /** The first two bytes, which stay to be read; or -1. */
    int head() throws IOException {
        byte[] head = readNBytes(HEAD);
        unread(head);
        return head.length < HEAD ? -1 : (head[0] & 0xff) << 8 | head[1] & 0xff;
    }

    /** Copies some bytes, but none after the first that is {@code last}. Returns whether that has come. */
    boolean copyThrough(int last, ByteArrayOutputStream out) throws IOException {
        // Only a stream that can go back may be asked for more than one.
        boolean ahead = pos == buf.length && in.markSupported();
        if (ahead) {
            in.mark(block.length);
        }
        int count = read(block, 0, ahead ? block.length : 1);
        if (count < 0) {
            throw new EOFException();
        }
        int taken = 0;
        boolean found = false;
        while (taken < count && !found) {
            found = block[taken++] == (byte) last;
        }
        if (taken < count) {
            in.reset();
            in.skipNBytes(taken);
        }
        out.write(block, 0, taken);
        return found;
    }
}
