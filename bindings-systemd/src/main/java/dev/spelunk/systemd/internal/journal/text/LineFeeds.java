package dev.spelunk.systemd.internal.journal.text;

import dev.spelunk.systemd.internal.journal.input.Blocks;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Undoes what a terminal or Windows does to a stream, by dropping the carriage return before each line feed. */
final class LineFeeds extends Blocks {
    private final InputStream rest;
    private final byte[] block = new byte[1 << 16];
    private byte @Nullable [] start;
    private boolean held;

    LineFeeds(byte[] start, InputStream rest) {
        this.start = start;
        this.rest = rest;
    }

    @Override
    protected @Nullable ByteBuffer next() throws IOException {
        byte[] bytes = start != null ? start : block;
        int count = start != null ? bytes.length : rest.read(block);
        start = null;
        ByteBuffer kept = ByteBuffer.allocate(count + 1);
        for (int i = 0; i < count; i++) {
            if (held && bytes[i] != '\n') {
                kept.put((byte) '\r');
            }
            held = bytes[i] == '\r';
            if (!held) {
                kept.put(bytes[i]);
            }
        }
        return count < 0 ? null : kept.flip();
    }
}
