package dev.spelunk.libc.internal.threads;

import java.lang.ref.Cleaner;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The one cleaner that reclaims forgotten owners. */
public final class Reclaim {
    private static final int HEAP_TO_RELEASE = 256 << 10;
    private static final long PAUSE = TimeUnit.MILLISECONDS.toNanos(200);
    private static final Runtime RUNTIME = Runtime.getRuntime();
    private static final Cleaner CLEANER = Cleaner.create(Reclaim::newThread);

    private static volatile @Nullable Thread thread;

    @SuppressWarnings("unused") // it keeps the compiler from leaving the allocation out
    private static volatile byte @Nullable [] trial;

    private Reclaim() {}

    private static Thread newThread(Runnable cleaning) {
        Thread created = Thread.ofPlatform()
                .name("Cleaner-spelunk")
                .inheritInheritableThreadLocals(false)
                .unstarted(cleaning);
        created.setContextClassLoader(null);
        thread = created;
        // The first call of a method can take heap too.
        var _ = hasHeap();
        var _ = Thread.currentThread();
        LockSupport.parkNanos(0);
        return created;
    }

    /** Runs {@code release} once: when asked, or after {@code owner} is gone. It must not refer to the owner. */
    public static Cleaner.Cleanable whenForgotten(Object owner, Runnable release) {
        return CLEANER.register(owner, new Patient(release));
    }

    /** The same for what a static field owns. {@code release} must be of the JDK's classes, or ours are never unloaded. */
    public static Cleaner.Cleanable whenUnloaded(Object owner, Runnable release) {
        return CLEANER.register(owner, release);
    }

    /**
     * A full heap is when forgotten owners are found. A release that failed then would never be tried again, and if it were
     * the first call of a C function, that function would stay unlinked for good. So the cleaner waits for heap.
     */
    private record Patient(Runnable release) implements Runnable {
        @Override
        @SuppressWarnings("ReferenceEquality")
        public void run() {
            while (Thread.currentThread() == thread && !hasHeap()) {
                LockSupport.parkNanos(PAUSE);
            }
            release.run();
        }
    }

    private static boolean hasHeap() {
        long most = RUNTIME.maxMemory();
        if (most - RUNTIME.totalMemory() + RUNTIME.freeMemory() > most / 4) {
            return true;
        }
        try {
            trial = new byte[HEAP_TO_RELEASE];
            trial = null;
            return true;
        } catch (OutOfMemoryError full) {
            return false;
        }
    }
}
