package dev.spelunk.systemd.internal.bus.connection;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.internal.threads.Background;
import dev.spelunk.libc.internal.wait.Bell;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.raw.epoll_event;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The threads of a connection. They all sit in one edge-triggered epoll set, so the kernel wakes just one for what
 * arrives, and that one runs the handler itself: no thread has to wake another. The last to leave starts a new one.
 */
final class Pump implements AutoCloseable {
    private static final CFunction CREATE = CFunction.libc("epoll_create1");
    private static final CFunction CONTROL = CFunction.libc("epoll_ctl");
    private static final CFunction WAIT = CFunction.libc("epoll_wait");
    private static final int MILLIS_UNTIL_RETIRING = 10_000;
    private static final long NANOS_BETWEEN_LOOKS = 20_000;

    interface Work {
        /** A job, or null. A thread that was woken first takes what has arrived. It throws once the connection is closed. */
        @Nullable
        Runnable next(boolean woken);
    }

    private final Fd socket;
    private final Fd epoll;
    private final Bell bell;
    private final Work work;
    private final BooleanSupplier isOpen;
    private final AtomicInteger withoutJob = new AtomicInteger();
    private final AtomicInteger inEpoll = new AtomicInteger();
    private final MemorySegment change = epoll_event.allocate(Arena.ofAuto());
    private int armed;

    Pump(Fd socket, Work work, BooleanSupplier isOpen) {
        this.isOpen = isOpen;
        this.socket = socket;
        this.work = work;
        this.epoll = CREATE.open(socket.toString(), LibC.EPOLL_CLOEXEC());
        this.bell = Opening.wrap(epoll, _ -> new Bell(socket.toString()));
    }

    void start() {
        control(LibC.EPOLL_CTL_ADD(), socket, LibC.EPOLLET());
        control(LibC.EPOLL_CTL_ADD(), bell.fd(), LibC.EPOLLIN() | LibC.EPOLLET());
        addThread();
    }

    /** Says which poll events of the socket wake a thread. Only under the connection's lock. */
    void arm(int events) {
        if (events != armed) {
            control(LibC.EPOLL_CTL_MOD(), socket, events | LibC.EPOLLET());
            armed = events;
        }
    }

    /** Has one thread look for work. */
    void wake() {
        bell.ringAgain();
    }

    private void control(int operation, Fd fd, int events) {
        epoll_event.events(change, events);
        CONTROL.call(epoll, operation, fd, change);
    }

    private void addThread() {
        Worker worker = new Worker();
        withoutJob.incrementAndGet();
        try {
            Background.repeat("spelunk-bus", worker);
        } catch (Error noThread) {
            withoutJob.decrementAndGet();
            throw noThread;
        }
    }

    private final class Worker implements Background.Round {
        private final MemorySegment event = epoll_event.allocate(Arena.ofAuto());

        /** Set while a failure would lose an edge, which never comes again. */
        private boolean hasToLook;

        private boolean hasJob;

        @Override
        public boolean run() {
            try {
                leaveJob();
                if (!hasToLook) {
                    hasToLook = true;
                    if (!await(event) && retire()) {
                        return false;
                    }
                }
                for (Runnable job = work.next(true); job != null; job = work.next(false)) {
                    runJob(job);
                }
                hasToLook = false;
                return true;
            } catch (IllegalStateException failure) {
                if (isOpen.getAsBoolean()) {
                    throw failure;
                }
                // That is how the threads end.
                return false;
            }
        }

        private boolean retire() {
            return withoutJob.getAndUpdate(count -> Math.max(1, count - 1)) > 1;
        }

        private void runJob(Runnable job) {
            hasJob = true;
            try {
                if (withoutJob.decrementAndGet() == 0) {
                    addThread();
                }
            } catch (OutOfMemoryError noThread) {
                // Then what arrives meanwhile waits for this thread.
            }
            try {
                job.run();
            } finally {
                leaveJob();
            }
            Thread.interrupted();
        }

        private void leaveJob() {
            if (hasJob) {
                hasJob = false;
                withoutJob.incrementAndGet();
            }
        }
    }

    private boolean await(MemorySegment event) {
        inEpoll.incrementAndGet();
        try {
            return WAIT.call(epoll, event, 1, withoutJob.get() > 1 ? MILLIS_UNTIL_RETIRING : -1) > 0;
        } finally {
            inEpoll.decrementAndGet();
        }
    }

    /** Returns once its descriptors are back with the kernel. */
    @Override
    public void close() {
        epoll.close();
        while (inEpoll.get() > 0) {
            bell.ringAgain();
            LockSupport.parkNanos(NANOS_BETWEEN_LOOKS);
        }
        bell.fd().close();
    }
}
