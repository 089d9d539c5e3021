package dev.spelunk.pixman.internal.rows;

import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;

import java.lang.foreign.MemorySegment;
import java.util.function.IntUnaryOperator;

/** The loop that {@link RowMapper} copies. The layout is unaligned because a check of alignment stops vectorizing. */
final class RowLoop implements RowMapper {
    @Override
    public void map(MemorySegment memory, long offset, int count, IntUnaryOperator mapper) {
        for (int i = 0; i < count; i++) {
            long at = offset + (long) i * Integer.BYTES;
            memory.set(JAVA_INT_UNALIGNED, at, mapper.applyAsInt(memory.get(JAVA_INT_UNALIGNED, at)));
        }
    }
}
