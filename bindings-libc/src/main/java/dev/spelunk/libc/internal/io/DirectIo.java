package dev.spelunk.libc.internal.io;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.Stat;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** What reading and writing have to know of {@code O_DIRECT}. */
final class DirectIo {
    private static final int SMALLEST_SECTOR = 512;
    private static final int PAGE = getpagesize();

    private DirectIo() {}

    /** Native memory to stand in for a caller's. If its size could suit direct I/O, so does its address. */
    static MemorySegment buffer(Arena arena, long size) {
        return arena.allocate(size, size % SMALLEST_SECTOR == 0 ? PAGE : 1);
    }

    /** The failure, with the alignment that is needed if that may be its cause. */
    static ErrnoException explain(ErrnoException failure, Fd fd) {
        if (!isRefusal(failure, fd)) {
            return failure;
        }
        return fd.stat()
                .directAlignment()
                .map(needed -> failure.withHint("direct I/O needs the offset and the length aligned to "
                        + needed.offset() + " bytes, and the memory to " + needed.memory()))
                .orElse(failure);
    }

    /** Some file systems check the alignment first, and so refuse the read that would have found the end. */
    static boolean isPastTheEnd(ErrnoException failure, Fd fd, long offset) {
        if (!isRefusal(failure, fd)) {
            return false;
        }
        Stat file = fd.stat();
        return file.type() == FileType.FILE
                && (offset == Transfer.HERE ? fd.seek(0, Fd.Whence.CURRENT) : offset) >= file.size();
    }

    private static boolean isRefusal(ErrnoException failure, Fd fd) {
        return failure.errno() == EINVAL() && (FdCalls.FCNTL.call(fd, F_GETFL(), 0L) & O_DIRECT()) != 0;
    }
}
