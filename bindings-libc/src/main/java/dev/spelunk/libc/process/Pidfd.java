package dev.spelunk.libc.process;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * An owned handle on one process, which stays that process even when its id is reused. Any thread may use it. Closing
 * it leaves the process alone. Only the {@link Feed} of {@link #exit()} waits.
 */
public final class Pidfd implements AutoCloseable {
    private static final CFunction OPEN = CFunction.systemCall("pidfd_open", SYS_pidfd_open(), C_INT, C_INT);
    private static final CFunction SIGNAL =
            CFunction.systemCall("pidfd_send_signal", SYS_pidfd_send_signal(), C_INT, C_INT, C_POINTER, C_INT);

    private final int pid;
    private final Fd fd;

    private Pidfd(int pid) {
        this.pid = pid;
        String description = "process " + pid;
        int opened = (int) OPEN.attempt(pid, 0);
        // The call itself never answers EPERM; a container's filter of system calls does.
        if (opened == -ENOSYS() || opened == -EPERM()) {
            throw new ErrnoException(
                    "pidfd_open", description, -opened, "it needs Linux 5.3 or later, and a sandbox that allows it");
        }
        this.fd = Descriptor.own(CFunction.check(opened, "pidfd_open", description), description);
    }

    /** Opens any process, not only a child. */
    public static Pidfd open(int pid) {
        return new Pidfd(pid);
    }

    /** The process's id. */
    public int pid() {
        return pid;
    }

    /** Sends a signal. Returns false if the process is gone. */
    public boolean send(Signal signal) {
        long result = SIGNAL.attempt(fd, signal.number(), MemorySegment.NULL, 0);
        return result != -ESRCH() && CFunction.check((int) result, "pidfd_send_signal", fd) == 0;
    }

    /** One value, the process's id, when it ends. Merge several to wait for many processes on one thread. */
    public Feed<Integer> exit() {
        AtomicBoolean reported = new AtomicBoolean();
        return Feed.<Integer>of(fd, () -> fd.awaitReadable(Duration.ZERO) ? pid : null)
                .takeWhile(_ -> !reported.getAndSet(true));
    }

    /** The descriptor, which stays this object's, and is readable once the process has ended. */
    public Fd fd() {
        return fd;
    }

    @Override
    public void close() {
        fd.close();
    }
}
