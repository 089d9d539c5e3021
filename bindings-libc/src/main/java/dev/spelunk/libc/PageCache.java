package dev.spelunk.libc;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.io.FdCalls;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Optional;

/** Counts the pages of a file that are in memory, without bringing any in. */
final class PageCache {
    private static final CFunction MMAP = CFunction.libc("mmap");
    private static final CFunction MINCORE = CFunction.libc("mincore");
    private static final CFunction ACCESS = CFunction.libc("faccessat");
    private static final int FLAGS = O_RDONLY() | O_CLOEXEC() | O_NONBLOCK() | O_NOCTTY();
    private static final long WINDOW = 1L << 30;

    private PageCache() {}

    /** In bytes, of whole pages. Empty for what cannot be mapped, such as the files of {@code /sys}. */
    static Optional<Long> of(Fd directory, Bytes name, int moreFlags) {
        try (Fd file = open(directory, name, FLAGS | moreFlags);
                Arena arena = Arena.ofConfined()) {
            long size = file.stat().size();
            int page = getpagesize();
            MemorySegment flags = arena.allocate(Math.ceilDiv(Math.min(size, WINDOW), page));
            long pages = 0;
            for (long offset = 0; offset < size; offset += WINDOW) {
                long length = Math.min(WINDOW, size - offset);
                long address = MMAP.attempt(MemorySegment.NULL, length, PROT_NONE(), MAP_SHARED(), file, offset);
                if (address == -ENOMEM()) {
                    throw MMAP.failure(ENOMEM(), name);
                } else if (address < 0) {
                    return Optional.empty();
                }
                pages += count(MemorySegment.ofAddress(address), length, flags.asSlice(0, Math.ceilDiv(length, page)));
            }
            return Optional.of(pages * page);
        }
    }

    private static long count(MemorySegment mapping, long length, MemorySegment flags) {
        try {
            MINCORE.call(mapping, length, flags);
        } finally {
            LibC.munmap(mapping, length);
        }
        long pages = 0;
        for (byte each : flags.toArray(C_CHAR)) {
            pages += each & 1;
        }
        return pages;
    }

    /**
     * The kernel tells the truth only to root, the owner and those who may write, and tells others that all is cached.
     * {@code O_NOATIME} is allowed to just the first two.
     */
    private static Fd open(Fd directory, Bytes name, int flags) {
        long number = FdCalls.OPENAT.attempt(directory, name, flags | O_NOATIME(), 0);
        if (number == -EPERM() && ACCESS.attempt(directory, name, W_OK(), AT_EACCESS()) == 0) {
            number = FdCalls.OPENAT.attempt(directory, name, flags, 0);
        }
        return Descriptor.own(CFunction.check((int) number, "mincore", name), name);
    }
}
