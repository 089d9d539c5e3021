package dev.spelunk.libc.internal.threads;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.UndeclaredThrowableException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Starts the threads of the bindings. One that serves others outlives whatever is thrown on it, and one that does a single
 * job hands its failure to the thread that waits for it. Neither needs any heap to do so.
 */
public final class Background {
    private static final long FIRST_PAUSE = TimeUnit.MILLISECONDS.toNanos(1);
    private static final long LONGEST_PAUSE = TimeUnit.MILLISECONDS.toNanos(200);

    /** One round of a thread's work. After a round that has failed anywhere, the next one must be able to catch up. */
    public interface Round {
        /** Returns false to end the thread. */
        boolean run() throws InterruptedException;
    }

    private Background() {}

    /**
     * Repeats a round on a new daemon thread. After a failure it pauses and goes on. The first of a series of failures goes
     * to the handler of uncaught exceptions, unless it is a lack of heap.
     */
    public static void repeat(String name, Round round) {
        repeating(name, round).start();
    }

    /** The same for a thread that serves the whole JVM, and so must not keep the class loader of whoever starts it. */
    public static void repeatForAll(String name, Round round) {
        Thread thread = repeating(name, round);
        thread.setContextClassLoader(null);
        thread.start();
    }

    private static Thread repeating(String name, Round round) {
        // When the JVM has no heap to leave compiled code with, it drops that code's frames, catch clauses and all.
        return Thread.ofPlatform()
                .name(name)
                .daemon()
                .inheritInheritableThreadLocals(false)
                .uncaughtExceptionHandler((_, _) -> keepRunning(round))
                .unstarted(() -> keepRunning(round));
    }

    private static void keepRunning(Round round) {
        long pause = 0;
        while (true) {
            try {
                // No interrupt is meant for these threads, and one that stayed would end each of their waits.
                var _ = Thread.interrupted();
                if (!round.run()) {
                    return;
                }
                pause = 0;
            } catch (Throwable thrown) {
                pause = recover(thrown, pause);
            }
        }
    }

    /** Returns the pause for the next failure in a row. */
    private static long recover(Throwable thrown, long pause) {
        try {
            // Printing a first stack trace with no heap would break a class of the JDK's for good.
            if (pause == 0 && !(thrown instanceof OutOfMemoryError)) {
                report(thrown);
            } else {
                LockSupport.parkNanos(pause);
            }
        } catch (Throwable again) {
            // Even the first call of a method can take heap.
        }
        return pause == 0 ? FIRST_PAUSE : pause < LONGEST_PAUSE ? 2 * pause : pause;
    }

    /** Tells the handler of uncaught exceptions of a failure that this thread outlives. */
    public static void report(Throwable thrown) {
        Thread thread = Thread.currentThread();
        thread.getThreadGroup().uncaughtException(thread, thrown);
    }

    /** Does a job on a new thread, and returns or throws what it does. An interrupt does not end the wait, and stays set. */
    public static <T> T call(String name, Supplier<T> job) {
        Outcome<T> outcome = new Outcome<>();
        await(start(name, job, outcome));
        return outcome.get();
    }

    /** Runs a job on this thread and on {@code helpers} new ones. It waits for all of them, and throws what any has thrown. */
    public static void share(String name, int helpers, Runnable job) {
        Outcome<Boolean> outcome = new Outcome<>();
        Thread[] threads = new Thread[helpers];
        try {
            for (int i = 0; i < helpers; i++) {
                threads[i] = start(
                        name,
                        () -> {
                            job.run();
                            return true;
                        },
                        outcome);
            }
            job.run();
        } finally {
            for (Thread thread : threads) {
                if (thread != null) {
                    await(thread);
                }
            }
        }
        outcome.requireNoFailure();
    }

    private static <T> Thread start(String name, Supplier<T> job, Outcome<T> outcome) {
        return Thread.ofPlatform()
                .name(name)
                .daemon()
                .uncaughtExceptionHandler(outcome)
                .start(() -> outcome.value = job.get());
    }

    private static void await(Thread thread) {
        boolean interrupted = false;
        while (thread.isAlive()) {
            try {
                thread.join();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private static final class Outcome<T> implements Thread.UncaughtExceptionHandler {
        @Nullable
        T value;

        @Nullable
        Throwable failure;

        @Override
        public void uncaughtException(Thread thread, Throwable thrown) {
            failure = thrown;
        }

        T get() {
            requireNoFailure();
            return requireNonNull(value);
        }

        void requireNoFailure() {
            if (failure instanceof Error error) {
                throw error;
            } else if (failure != null) {
                throw failure instanceof RuntimeException unchecked
                        ? unchecked
                        : new UndeclaredThrowableException(failure);
            }
        }
    }
}
