package dev.spelunk.systemd.internal.journal.input;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A stream that makes its bytes a block at a time. */
public abstract class Blocks extends InputStream {
    private ByteBuffer block = ByteBuffer.allocate(0);

    /** The next block, which may be empty; null at the end. */
    protected abstract @Nullable ByteBuffer next() throws IOException;

    @Override
    public final int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public final int read(byte[] into, int offset, int length) throws IOException {
        while (!block.hasRemaining() && length > 0) {
            ByteBuffer next = next();
            if (next == null) {
                return -1;
            }
            block = next;
        }
        int count = Math.min(length, block.remaining());
        block.get(into, offset, count);
        return count;
    }
}
