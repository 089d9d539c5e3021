package dev.spelunk.libc.internal.wait;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.threads.Background;
import dev.spelunk.libc.internal.threads.Headroom;
import dev.spelunk.libc.raw.epoll_event;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The one thread that blocks in the kernel on behalf of all waiters. They only park, so an interrupt or a close wakes
 * them, and a virtual thread lets go of its carrier. It starts with a wait, and ends soon after the last, since a
 * running thread keeps its class loader. The epoll descriptor stays until this class is unloaded, so that waiting works
 * when the process has no descriptor left.
 */
public final class Reactor {
    private static final CFunction CREATE = CFunction.libc("epoll_create1");
    private static final CFunction CONTROL = CFunction.libc("epoll_ctl");
    private static final CFunction WAIT = CFunction.libc("epoll_wait");
    private static final CFunction EVENTFD = CFunction.libc("eventfd");
    private static final int BATCH = 64;
    private static final int IDLE_MILLIS = 100;
    private static final long NANOS_BETWEEN_LOOKS = 20_000;
    private static final Duration LONGEST_ROUSING = Duration.ofSeconds(1);

    // A monitor, since the JVM lets go of that whatever is thrown.
    private static final Object LOCK = new Object();
    private static final Map<Integer, List<Sleeper>> SLEEPERS = new HashMap<>();
    private static @Nullable Descriptor epoll;
    private static boolean running;
    private static int holds;
    private static boolean usedLately;

    /** Whether the thread waits without a timeout, as it does for sleepers that stay long. */
    private static volatile boolean dormant;

    /** One thread's interest in one descriptor, which it keeps acquired while registered. */
    static final class Sleeper implements Runnable {
        final Thread thread = Thread.currentThread();
        final Descriptor descriptor;
        // Boxed once, so that unregistering takes no heap.
        final Integer key;
        final int events;
        volatile boolean woken;

        Sleeper(Descriptor descriptor, int events) {
            this.descriptor = descriptor;
            this.key = descriptor.acquiredNumber();
            this.events = events;
        }

        /** Wakes the thread. */
        @Override
        public void run() {
            woken = true;
            LockSupport.unpark(thread);
        }
    }

    private Reactor() {}

    /** Starts the thread from this one, and keeps it running until {@link #letGo()}. */
    public static void hold() {
        synchronized (LOCK) {
            start();
            holds++;
        }
    }

    public static void letGo() {
        synchronized (LOCK) {
            holds--;
        }
        rouseIfUnused();
    }

    private static void start() {
        usedLately = true;
        if (!running) {
            Background.repeatForAll("spelunk-reactor", new Loop(epoll()));
            running = true;
        }
    }

    private static int epoll() {
        if (epoll == null) {
            // What the thread's end needs is linked now, since the heap may be full by then.
            close((int) EVENTFD.attempt(0, EFD_CLOEXEC()));
            Descriptor created = CREATE.open("the reactor", EPOLL_CLOEXEC());
            created.closeOnUnloading();
            epoll = created;
        }
        return epoll.acquiredNumber();
    }

    /** Unparks the sleeper's thread once its descriptor is ready or closed, or sooner. */
    static void register(Sleeper sleeper) {
        Headroom.requireToRelease();
        sleeper.descriptor.addCloseListener(sleeper);
        synchronized (LOCK) {
            start();
            List<Sleeper> sleepers = SLEEPERS.computeIfAbsent(sleeper.key, _ -> new ArrayList<>());
            sleepers.add(sleeper);
            int events = EPOLLONESHOT();
            for (Sleeper each : sleepers) {
                events |= each.events;
            }
            long result = control(EPOLL_CTL_MOD(), sleeper.key, events);
            if (result == -ENOENT()) {
                result = control(EPOLL_CTL_ADD(), sleeper.key, events);
            }
            // epoll refuses a plain file, whose readiness never changes, so there is nothing to be woken for.
            if (result < 0 && result != -EPERM()) {
                throw CONTROL.failure((int) -result);
            }
        }
    }

    private static long control(int operation, int number, int events) {
        try (Arena arena = Arena.ofConfined()) {
            return CONTROL.attempt(epoll(), operation, number, Epolls.event(arena, events, number));
        }
    }

    /** Whether epoll cannot watch the descriptor, as with a regular file. */
    public static boolean refuses(Descriptor descriptor) {
        if (!descriptor.tryAcquire()) {
            return false;
        }
        try {
            synchronized (LOCK) {
                start();
                return control(EPOLL_CTL_ADD(), descriptor.acquiredNumber(), EPOLLONESHOT()) == -EPERM();
            }
        } finally {
            descriptor.release();
        }
    }

    // The descriptor stays in the set until it is closed, and fires at most once more. Adding it anew for each wait
    // would have the kernel look through all that it holds, if it is an epoll set itself.
    static void unregister(Sleeper sleeper) {
        synchronized (LOCK) {
            List<Sleeper> sleepers = SLEEPERS.get(sleeper.key);
            if (sleepers != null) {
                sleepers.remove(sleeper);
                if (sleepers.isEmpty()) {
                    SLEEPERS.remove(sleeper.key);
                }
            }
        }
        sleeper.descriptor.removeCloseListener(sleeper);
    }

    private static boolean isUnused() {
        return SLEEPERS.isEmpty() && holds == 0;
    }

    /** Has a dormant thread notice that nobody needs it. With no descriptor to spare, that is left to the next wait. */
    static void rouseIfUnused() {
        if (!dormant) {
            return;
        }
        int bell = -1;
        try {
            synchronized (LOCK) {
                bell = isUnused() ? (int) EVENTFD.attempt(1, EFD_CLOEXEC()) : -1;
                if (bell < 0 || control(EPOLL_CTL_ADD(), bell, EPOLLIN() | EPOLLONESHOT()) < 0) {
                    return;
                }
            }
            // Closing the descriptor takes its event back.
            for (Deadline limit = Deadline.after(LONGEST_ROUSING); dormant && !limit.hasPassed(); ) {
                LockSupport.parkNanos(NANOS_BETWEEN_LOOKS);
            }
        } finally {
            if (bell >= 0) {
                close(bell);
            }
        }
    }

    private static final class Loop implements Background.Round {
        private final int descriptor;
        private final MemorySegment events = epoll_event.allocateArray(BATCH, Arena.ofAuto());
        private boolean mayHaveLostEvents;

        Loop(int descriptor) {
            this.descriptor = descriptor;
        }

        @Override
        public boolean run() {
            if (mayHaveLostEvents) {
                synchronized (LOCK) {
                    dormant = false;
                    SLEEPERS.values().forEach(Loop::wake);
                }
            }
            mayHaveLostEvents = true;
            long count = WAIT.call(descriptor, events, BATCH, dormant ? -1 : IDLE_MILLIS);
            synchronized (LOCK) {
                for (int i = 0; i < count; i++) {
                    wake(SLEEPERS.getOrDefault((int) Epolls.key(events, i), List.of()));
                }
                mayHaveLostEvents = false;
                boolean quiet = count == 0 && !usedLately;
                usedLately = false;
                dormant = quiet && !isUnused();
                running = !quiet || dormant;
                return running;
            }
        }

        /** Each sleeper looks for itself, and registers again if it must. */
        private static void wake(List<Sleeper> sleepers) {
            for (Sleeper sleeper : sleepers) {
                sleeper.run();
            }
        }
    }
}
