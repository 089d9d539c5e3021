package dev.spelunk.libc.event;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.io.Transfer;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** The feed of a non-blocking descriptor that reads as one 64-bit count. */
final class Counts {
    private Counts() {}

    static Feed<Long> of(Fd fd) {
        return Feed.<Long>of(fd, () -> {
            try (Arena arena = Arena.ofConfined()) {
                MemorySegment count = arena.allocate(LibC.C_LONG);
                return Transfer.readNow(fd, count) == 0 ? null : count.get(LibC.C_LONG, 0);
            }
        });
    }
}
