package dev.spelunk.systemd.internal.journal.format;

import static dev.spelunk.systemd.internal.journal.format.Format.*;

import dev.spelunk.systemd.internal.journal.entry.Field;
import org.jspecify.annotations.Nullable;

/** A walk over the distinct values that a file has for one field, from the newest to the oldest. */
public final class Values {
    /** A quick test of the first {@code length} bytes of a {@code NAME=value}. */
    public interface Filter {
        boolean passes(byte[] pair, int length);
    }

    private final JournalFile file;
    private long next;
    private long data = Long.MAX_VALUE;
    private long size;

    private byte[] scratch = new byte[0];

    Values(JournalFile file, long first) {
        this.file = file;
        this.next = first;
    }

    /** Moves on. At the end, {@link #isComplete()} tells whether that was all. Offsets have to fall, so it cannot loop. */
    public boolean next() {
        if (next == 0 || next == Index.UNKNOWN) {
            return false;
        }
        size = (next < data ? file.sizeOf(next, DATA, file.payloadStart + 1) : 0) - file.payloadStart;
        if (size <= 0) {
            file.index().reportDamage(next);
            next = Index.UNKNOWN;
            return false;
        }
        data = next;
        next = file.bytes.u64(data + DATA_NEXT_OF_FIELD);
        return true;
    }

    public boolean isComplete() {
        return next == 0;
    }

    /** The offset of the current value. */
    public long data() {
        return data;
    }

    /** The current value; null if it is damaged. */
    public @Nullable Field field() {
        byte[] pair = file.pair(data);
        return pair == null ? null : Field.of(pair, false);
    }

    /** As {@link #field()}, and also null if the filter rejects it. Most such values are never copied to keep. */
    public @Nullable Field fieldIf(Filter filter) {
        if (size > 1 << 16 || file.bytes.u8(data + OBJECT_FLAGS) != 0) {
            Field field = field();
            return field != null && filter.passes(field.pair(), field.pair().length) ? field : null;
        }
        if (scratch.length < size) {
            scratch = new byte[(int) size * 2];
        }
        file.bytes.copy(data + file.payloadStart, scratch, (int) size);
        return filter.passes(scratch, (int) size) ? field() : null;
    }
}
