package dev.spelunk.systemd;

import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SegmentAllocator;
import java.lang.invoke.MethodHandle;

/** Asks glibc how much memory it has handed out. */
final class Malloc {
    // A struct mallinfo2 is ten sizes, of which these two are hblkhd and uordblks.
    private static final int MAPPED = 4;
    private static final int IN_ARENAS = 7;
    private static final MethodHandle INFO = Linker.nativeLinker()
            .downcallHandle(
                    Linker.nativeLinker().defaultLookup().findOrThrow("mallinfo2"),
                    FunctionDescriptor.of(MemoryLayout.structLayout(MemoryLayout.sequenceLayout(10, LibC.C_LONG))));

    private Malloc() {}

    static long bytesInUse() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment info = (MemorySegment) INFO.invokeExact((SegmentAllocator) arena);
            return info.getAtIndex(LibC.C_LONG, MAPPED) + info.getAtIndex(LibC.C_LONG, IN_ARENAS);
        } catch (Throwable thrown) {
            throw new AssertionError(thrown);
        }
    }
}
