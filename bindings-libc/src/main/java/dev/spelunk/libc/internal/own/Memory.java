package dev.spelunk.libc.internal.own;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.MemorySegment;

/** Native memory for a {@link Handle} to own. A shared arena would do, but closing one stops every thread. */
public final class Memory {
    private Memory() {}

    /** Zeroed memory, to be given back with {@code LibC.free}. */
    public static MemorySegment allocate(long size) {
        MemorySegment pointer = LibC.calloc(1, Math.max(size, 1));
        if (pointer.address() == 0) {
            throw new ErrnoException("calloc", size + " bytes", LibC.ENOMEM());
        }
        return pointer.reinterpret(size);
    }
}
