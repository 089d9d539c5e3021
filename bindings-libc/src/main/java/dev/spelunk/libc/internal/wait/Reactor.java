package dev.spelunk.libc.internal.wait;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.raw.epoll_event;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;

/**
 * The one thread that blocks in the kernel on behalf of all waiters. They only park, so an interrupt or a close wakes
 * them, and a virtual thread lets go of its carrier. It starts with the first wait and keeps one epoll descriptor.
 */
public final class Reactor {
    private static final CFunction CREATE = CFunction.libc("epoll_create1");
    private static final CFunction CONTROL = CFunction.libc("epoll_ctl");
    private static final CFunction WAIT = CFunction.libc("epoll_wait");
    private static final int BATCH = 64;

    private static final ReentrantLock LOCK = new ReentrantLock();
    private static final Map<Integer, List<Sleeper>> SLEEPERS = new HashMap<>();
    private static int epoll = -1;

    /** One thread's interest in one descriptor, which it keeps acquired while registered. */
    static final class Sleeper implements Runnable {
        final Thread thread = Thread.currentThread();
        final Descriptor descriptor;
        final int number;
        final int events;
        volatile boolean woken;

        Sleeper(Descriptor descriptor, int events) {
            this.descriptor = descriptor;
            this.number = descriptor.acquiredNumber();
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

    /** Starts the thread, unless it runs already. */
    public static void start() {
        LOCK.lock();
        try {
            if (epoll < 0) {
                int created = (int) CREATE.call(EPOLL_CLOEXEC());
                Thread.ofPlatform()
                        .name("spelunk-reactor")
                        .daemon()
                        .inheritInheritableThreadLocals(false)
                        .start(() -> run(created));
                epoll = created;
            }
        } finally {
            LOCK.unlock();
        }
    }

    /** Unparks the sleeper's thread once its descriptor is ready or closed, or sooner. */
    static void register(Sleeper sleeper) {
        sleeper.descriptor.addCloseListener(sleeper);
        LOCK.lock();
        try {
            start();
            List<Sleeper> sleepers = SLEEPERS.computeIfAbsent(sleeper.number, _ -> new ArrayList<>());
            sleepers.add(sleeper);
            int events = EPOLLONESHOT();
            for (Sleeper each : sleepers) {
                events |= each.events;
            }
            try (Arena arena = Arena.ofConfined()) {
                MemorySegment event = Epolls.event(arena, events, sleeper.number);
                long result = CONTROL.attempt(epoll, EPOLL_CTL_MOD(), sleeper.number, event);
                if (result == -ENOENT()) {
                    result = CONTROL.attempt(epoll, EPOLL_CTL_ADD(), sleeper.number, event);
                }
                // epoll refuses a plain file, whose readiness never changes, so there is nothing to be woken for.
                if (result < 0 && result != -EPERM()) {
                    throw CONTROL.failure((int) -result);
                }
            }
        } finally {
            LOCK.unlock();
        }
    }

    /** Whether epoll cannot watch the descriptor, as with a regular file. */
    public static boolean refuses(Descriptor descriptor) {
        if (!descriptor.tryAcquire()) {
            return false;
        }
        LOCK.lock();
        try (Arena arena = Arena.ofConfined()) {
            start();
            int number = descriptor.acquiredNumber();
            return CONTROL.attempt(epoll, EPOLL_CTL_ADD(), number, Epolls.event(arena, EPOLLONESHOT(), number))
                    == -EPERM();
        } finally {
            LOCK.unlock();
            descriptor.release();
        }
    }

    // The descriptor stays in the set until it is closed, and fires at most once more. Adding it anew for each wait
    // would have the kernel look through all that it holds, if it is an epoll set itself.
    static void unregister(Sleeper sleeper) {
        sleeper.descriptor.removeCloseListener(sleeper);
        LOCK.lock();
        try {
            List<Sleeper> sleepers = SLEEPERS.get(sleeper.number);
            if (sleepers != null && sleepers.remove(sleeper) && sleepers.isEmpty()) {
                SLEEPERS.remove(sleeper.number);
            }
        } finally {
            LOCK.unlock();
        }
    }

    /** Wakes all who wait on a descriptor. Each looks for itself, and registers again if it must. */
    private static void wake(int number) {
        LOCK.lock();
        try {
            for (Sleeper sleeper : SLEEPERS.getOrDefault(number, List.of())) {
                sleeper.run();
            }
        } finally {
            LOCK.unlock();
        }
    }

    private static void run(int descriptor) {
        MemorySegment events = epoll_event.allocateArray(BATCH, Arena.global());
        while (true) {
            long count = WAIT.call(descriptor, events, BATCH, -1);
            for (int i = 0; i < count; i++) {
                wake((int) Epolls.key(events, i));
            }
        }
    }
}
