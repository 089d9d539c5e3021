package dev.spelunk.systemd.internal.journal.text;

import dev.spelunk.systemd.internal.journal.input.Blocks;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * JSON with spaces for what json-seq and json-sse put at the start of a line, and for journalctl's remarks, such as
 * {@code -- cursor: ...}. It also holds an entry to its limit.
 */
final class Unframed extends Blocks {
    private static final String EVENT = "data:";

    private final InputStream in;
    private final byte[] block = new byte[1 << 16];
    // How much of the prefix of an event this line has had; -1 beyond that.
    private int column;
    private long sinceEntry;
    private boolean ended;
    private boolean inRemark;

    Unframed(InputStream in) {
        this.in = in;
    }

    void startEntry() {
        sinceEntry = 0;
    }

    boolean hasEnded() {
        return ended;
    }

    @Override
    protected @Nullable ByteBuffer next() throws IOException {
        if (sinceEntry > EntryBuilder.LARGEST) {
            throw EntryBuilder.tooLarge();
        }
        int count = in.read(block);
        for (int i = 0; i < count; i++) {
            if (block[i] == '\n') {
                column = 0;
                inRemark = false;
            } else if (inRemark || (column == 0 && block[i] == '-')) {
                inRemark = true;
                block[i] = ' ';
            } else if (column >= 0) {
                boolean event = column < EVENT.length() && block[i] == EVENT.charAt(column);
                block[i] = event || block[i] == '\036' ? (byte) ' ' : block[i];
                column = event ? column + 1 : -1;
            }
        }
        ended = count < 0;
        sinceEntry += count;
        return ended ? null : ByteBuffer.wrap(block, 0, count);
    }
}
