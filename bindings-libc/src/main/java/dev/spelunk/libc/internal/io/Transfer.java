package dev.spelunk.libc.internal.io;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.call.Descriptor.Pace;
import dev.spelunk.libc.internal.threads.Headroom;
import dev.spelunk.libc.internal.wait.Deadline;
import dev.spelunk.libc.internal.wait.Waiting;
import dev.spelunk.libc.raw.termios;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;

/** All reading and writing: the one place that waits, continues a short write, and gives the kernel native memory. */
public final class Transfer {
    /** The offset that means the descriptor's own position. */
    public static final long HERE = -1;

    private static final CFunction READ = CFunction.libc("read");
    private static final CFunction WRITE = CFunction.libc("write");
    private static final CFunction PREAD = CFunction.libc("pread");
    private static final CFunction PWRITE = CFunction.libc("pwrite");
    private static final CFunction RECV = CFunction.libc("recv");
    private static final CFunction TERMINAL_MODE = CFunction.libc("tcgetattr");
    private static final CFunction SEND = CFunction.libc("send");

    /** How much of a heap segment is copied for one call. It is more than any datagram holds. */
    private static final long CHUNK = 16 << 20;

    private static final long FIRST_PAUSE = TimeUnit.MICROSECONDS.toNanos(50);
    private static final long LONGEST_PAUSE = TimeUnit.MILLISECONDS.toNanos(20);

    private Transfer() {}

    /** Reads what is there, waiting for at least one byte. Returns -1 at the end. */
    public static long read(Fd fd, MemorySegment into, long offset, Deadline deadline) {
        requireWritable(into);
        if (into.byteSize() == 0) {
            Descriptor.of(fd).requireOpen();
            return 0;
        }
        if (!into.isNative()) {
            try (Arena arena = Arena.ofConfined()) {
                MemorySegment buffer = DirectIo.buffer(arena, Math.min(into.byteSize(), CHUNK));
                long count = read(fd, buffer, offset, deadline);
                MemorySegment.copy(buffer, 0, into, 0, Math.max(count, 0));
                return count;
            }
        }
        try {
            return readSome(fd, into, offset, deadline);
        } catch (ErrnoException failure) {
            if (DirectIo.isPastTheEnd(failure, fd, offset)) {
                return -1;
            }
            throw DirectIo.explain(failure, fd);
        }
    }

    private static long readSome(Fd fd, MemorySegment into, long offset, Deadline deadline) {
        long size = into.byteSize();
        long count = offset != HERE
                ? PREAD.call(fd, into, size, offset)
                : pace(fd) == Pace.SOCKET
                        ? whenReady(RECV, fd, POLLIN(), deadline, fd, into, size, MSG_DONTWAIT())
                        : whenReady(READ, fd, POLLIN(), deadline, fd, into, size);
        return count == 0 ? -1 : count;
    }

    /** Reads from a non-blocking descriptor into native memory. Returns 0 if there is nothing now. */
    public static long readNow(Fd fd, MemorySegment into) {
        long count = READ.attempt(fd, into, into.byteSize());
        return count == -EAGAIN() ? 0 : CFunction.check((int) count, "read", fd);
    }

    /** Reads until the segment is full or the end comes. Returns the count. */
    public static long fill(Fd fd, MemorySegment into, long offset) {
        long done = 0;
        do {
            long count = read(fd, into.asSlice(done), offset == HERE ? HERE : offset + done, Deadline.NEVER);
            if (count <= 0) {
                break;
            }
            done += count;
        } while (done < into.byteSize());
        return done;
    }

    /** Writes everything. */
    public static void write(Fd fd, MemorySegment data, long offset, Deadline deadline) {
        long done = 0;
        do {
            MemorySegment rest = data.asSlice(done, Math.min(data.byteSize() - done, CHUNK));
            long at = offset == HERE ? HERE : offset + done;
            if (rest.isNative()) {
                long count = writeSome(fd, rest, at, deadline);
                if (count == 0 && rest.byteSize() > 0) {
                    throw WRITE.failure(EIO(), fd).withHint("it took none of the bytes");
                }
                done += count;
            } else {
                try (Arena arena = Arena.ofConfined()) {
                    write(fd, DirectIo.buffer(arena, rest.byteSize()).copyFrom(rest), at, deadline);
                }
                done += rest.byteSize();
            }
        } while (done < data.byteSize());
    }

    private static long writeSome(Fd fd, MemorySegment data, long offset, Deadline deadline) {
        if (offset != HERE) {
            try {
                return PWRITE.call(fd, data, data.byteSize(), offset);
            } catch (ErrnoException failure) {
                throw DirectIo.explain(failure, fd);
            }
        }
        return pace(fd) == Pace.SOCKET
                ? whenReady(SEND, fd, POLLOUT(), deadline, fd, data, data.byteSize(), MSG_DONTWAIT() | MSG_NOSIGNAL())
                : whenReady(WRITE, fd, POLLOUT(), deadline, fd, data, Math.min(data.byteSize(), room(fd)));
    }

    /** Calls {@code function} once {@code fd} is ready for it, and again for as long as it says EAGAIN. */
    public static long whenReady(CFunction function, Fd fd, int events, Deadline deadline, Object... arguments) {
        long pause = 0;
        while (true) {
            long result = pace(fd) == Pace.BLOCKING
                    ? attemptIfReady(function, fd, events, arguments)
                    : function.attempt(arguments);
            if (result == 0 && events == POLLIN() && isIdleTerminal(fd)) {
                result = -EAGAIN();
            }
            if (result >= 0) {
                return result;
            }
            // The controller of a pseudo-terminal says EIO where a pipe would have reached its end.
            if (result == -EIO() && events == POLLIN() && hasHungUp(fd)) {
                return 0;
            }
            if (result != -EAGAIN() || (pause > 0 && isRefusingFile(fd, events))) {
                throw DirectIo.explain(function.failure((int) -result, arguments), fd);
            }
            // Poll may keep saying ready while the call refuses, as for a datagram to a full socket that is not the
            // peer.
            if (pause > 0 && !deadline.hasPassed()) {
                Waiting.checkInterrupt(List.of(fd));
                LockSupport.parkNanos(Math.min(pause, deadline.nanosLeft()));
            }
            if (deadline.hasPassed() || !Waiting.await(fd, events, deadline)) {
                throw function.failure(ETIMEDOUT(), fd);
            }
            pause = Math.clamp(2 * pause, FIRST_PAUSE, LONGEST_PAUSE);
        }
    }

    // A file in sysfs is always ready, so its driver's EAGAIN is an answer, and waiting would never end.
    private static boolean isRefusingFile(Fd fd, int events) {
        return fd.stat().type() == FileType.FILE && Waiting.await(fd, events, Deadline.after(Duration.ZERO));
    }

    // Threads take turns, or two would see the same readiness and the slower one would block in the kernel.
    private static long attemptIfReady(CFunction function, Fd fd, int events, Object[] arguments) {
        ReentrantLock turn = Descriptor.of(fd).turn(events == POLLIN());
        Headroom.requireToUnlock();
        turn.lock();
        try {
            return Waiting.await(fd, events, Deadline.after(Duration.ZERO)) ? function.attempt(arguments) : -EAGAIN();
        } finally {
            turn.unlock();
        }
    }

    // With "min 0", a terminal that has nothing reads 0 bytes. Only in line mode, or after a hang-up, is that its end.
    private static boolean isIdleTerminal(Fd fd) {
        if (Descriptor.of(fd).isPlain) {
            return false;
        }
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment mode = termios.allocate(arena);
            return TERMINAL_MODE.attempt(fd, mode) == 0 && (termios.c_lflag(mode) & ICANON()) == 0 && !hasHungUp(fd);
        }
    }

    /** Whether the other side has gone. */
    public static boolean hasHungUp(Fd fd) {
        return (Waiting.awaitAny(List.of(fd), new int[] {POLLIN()}, Deadline.after(Duration.ZERO))[0] & POLLHUP()) != 0;
    }

    /** How much a descriptor that is ready for writing takes without blocking. */
    static long room(Fd fd) {
        return pace(fd) == Pace.BLOCKING ? PIPE_BUF() : Integer.MAX_VALUE;
    }

    public static void requireWritable(MemorySegment segment) {
        if (segment.isReadOnly()) {
            throw new IllegalArgumentException("cannot read into a read-only segment");
        }
    }

    public static long requireOffset(long offset) {
        if (offset < 0) {
            throw new IllegalArgumentException("the offset is negative: " + offset);
        }
        return offset;
    }

    static Pace pace(Fd fd) {
        Descriptor descriptor = Descriptor.of(fd);
        Pace pace = descriptor.pace;
        if (pace == null) {
            FileType type = fd.stat().type();
            descriptor.isPlain = type != FileType.CHAR;
            pace = switch (type) {
                case FILE, DIR, BLOCK -> Pace.DIRECT;
                case SOCKET -> Pace.SOCKET;
                default -> fd.isNonBlocking() ? Pace.DIRECT : Pace.BLOCKING;
            };
            descriptor.pace = pace;
        }
        return pace;
    }
}
