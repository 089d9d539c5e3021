package dev.spelunk.libc.internal.io;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.wait.Deadline;
import dev.spelunk.libc.internal.wait.Waiting;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongUnaryOperator;

/** The calls behind {@link Fd} that are not reads or writes. */
public final class FdCalls {
    private static final CFunction OPEN = CFunction.libc("open", C_INT);
    public static final CFunction OPENAT = CFunction.libc("openat", C_INT);
    public static final CFunction MEMFD = CFunction.libc("memfd_create");
    public static final CFunction SEEK = CFunction.libc("lseek");
    public static final CFunction TRUNCATE = CFunction.libc("ftruncate");
    public static final CFunction FALLOCATE = CFunction.libc("fallocate");
    public static final CFunction FSYNC = CFunction.libc("fsync");
    public static final CFunction FDATASYNC = CFunction.libc("fdatasync");
    public static final CFunction FCNTL = Descriptor.FCNTL;
    public static final CFunction IOCTL = CFunction.libc("ioctl", C_LONG);
    public static final CFunction IOCTL_POINTER = CFunction.libc("ioctl", C_POINTER);
    private static final CFunction FLOCK = CFunction.libc("flock");
    private static final CFunction COPY_RANGE = CFunction.libc("copy_file_range");
    private static final CFunction SENDFILE = CFunction.libc("sendfile");

    /** The most that a request's size field can name, and more than any request without one uses. */
    private static final int IOCTL_ROOM = 16 * 1024;

    private static final int COPY_BUFFER = 64 * 1024;
    private static final long FIRST_PAUSE = TimeUnit.MILLISECONDS.toNanos(1);
    private static final long LONGEST_PAUSE = TimeUnit.MILLISECONDS.toNanos(50);

    private FdCalls() {}

    public static Fd open(Path path, int flags, int mode) {
        Descriptor opened = OPEN.open(path, path, flags, mode);
        // That saves asking the kernel what it is before the first read.
        opened.pace = (flags & O_NONBLOCK()) != 0 ? Descriptor.Pace.DIRECT : null;
        return opened;
    }

    public static void setStatusFlag(Fd fd, int flag, boolean on) {
        long flags = FCNTL.call(fd, F_GETFL(), 0L);
        fcntl(fd, F_SETFL(), (int) (on ? flags | flag : flags & ~flag));
    }

    public static int fcntl(Fd fd, int command, int argument) {
        int result = (int) FCNTL.call(fd, command, Integer.toUnsignedLong(argument));
        if (command == F_SETFL()) {
            Descriptor.of(fd).pace = null;
        }
        return result;
    }

    /** The kernel decides how much it writes, so it gets a buffer that is large enough for any request. */
    public static int ioctl(Fd fd, long request, MemorySegment argument) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment buffer =
                    arena.allocate(argument.byteSize() + IOCTL_ROOM, Long.BYTES).copyFrom(argument);
            int result = (int) IOCTL_POINTER.call(fd, request, buffer);
            if (!argument.isReadOnly()) {
                argument.copyFrom(buffer.asSlice(0, argument.byteSize()));
            }
            return result;
        }
    }

    /** A lock has no descriptor to wait on, and a blocked flock cannot be woken, so this one tries and pauses. */
    public static boolean flock(Fd fd, int operation, Deadline deadline) {
        for (long pause = FIRST_PAUSE; ; pause = Math.min(2 * pause, LONGEST_PAUSE)) {
            long result = FLOCK.attempt(fd, operation | LOCK_NB());
            if (result != -EWOULDBLOCK()) {
                return CFunction.check((int) result, "flock", fd) == 0;
            }
            if (deadline.hasPassed()) {
                return false;
            }
            Waiting.checkInterrupt(List.of(fd));
            LockSupport.parkNanos(Math.min(pause, deadline.nanosLeft()));
        }
    }

    /** Copies by the best means that the two descriptors allow: each step takes over where the last one stopped. */
    public static long copy(Fd from, Fd to, long limit) {
        if (limit < 0) {
            throw new IllegalArgumentException("cannot copy " + limit + " bytes");
        }
        long done = 0;
        if (from.stat().type() == FileType.FILE) {
            MemorySegment here = MemorySegment.NULL;
            done += inKernel(limit, size -> COPY_RANGE.attempt(from, here, to, here, size, 0));
            // sendfile has no flag for not waiting, so it needs a target that never does.
            if (Transfer.pace(to) == Descriptor.Pace.DIRECT || to.isNonBlocking()) {
                done += inKernel(limit - done, size -> sendfile(from, to, size));
            }
        }
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment buffer = arena.allocate(COPY_BUFFER);
            while (done < limit) {
                long count = from.read(buffer.asSlice(0, Math.min(COPY_BUFFER, limit - done)));
                if (count < 0) {
                    break;
                }
                to.write(buffer.asSlice(0, count));
                done += count;
            }
        }
        return done;
    }

    private static long sendfile(Fd from, Fd to, long size) {
        long result;
        while ((result = SENDFILE.attempt(to, from, MemorySegment.NULL, size)) == -EAGAIN()) {
            Waiting.await(to, POLLOUT(), Deadline.NEVER);
        }
        return result;
    }

    // A refusal only means that this way does not suit; a real fault shows again in the plain read and write.
    private static long inKernel(long limit, LongUnaryOperator step) {
        long done = 0;
        while (done < limit) {
            long count = step.applyAsLong(Math.min(limit - done, Integer.MAX_VALUE));
            if (count <= 0) {
                break;
            }
            done += count;
        }
        return done;
    }
}
