package dev.spelunk.pixman.internal.surface;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * Counts the pixels that pixman has allocated, which the garbage collector cannot see, and asks for a collection when they
 * outgrow the heap's limit, as the JDK does for direct buffers. It refuses nothing: if the images are still in use, the next
 * collection comes at twice their size.
 */
final class PixelMemory {
    private static final long ALLOWANCE = Runtime.getRuntime().maxMemory();
    private static final long LONGEST_PAUSE_MILLIS = 64;

    private static final AtomicLong BYTES = new AtomicLong();
    private static final AtomicLong THRESHOLD = new AtomicLong(ALLOWANCE);

    private PixelMemory() {}

    /** Call it before allocating. */
    static void makeRoom(long bytes) {
        if (BYTES.get() + bytes > THRESHOLD.get()) {
            collect(bytes);
        }
    }

    private static synchronized void collect(long bytes) {
        if (BYTES.get() + bytes <= THRESHOLD.get()) {
            return;
        }
        if (BYTES.get() > 0) {
            System.gc();
            // The cleaner frees them on its own thread.
            long wanted = THRESHOLD.get() / 2;
            for (long millis = 1; BYTES.get() > wanted && millis <= LONGEST_PAUSE_MILLIS; millis *= 2) {
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(millis));
            }
        }
        THRESHOLD.set(Math.max(ALLOWANCE, 2 * (BYTES.get() + bytes)));
    }

    static void allocated(long bytes) {
        BYTES.addAndGet(bytes);
    }

    static void freed(long bytes) {
        long left = BYTES.addAndGet(-bytes);
        if (THRESHOLD.get() > ALLOWANCE) {
            // With room for this image again, or one that is larger than the heap would cost a collection each time.
            THRESHOLD.accumulateAndGet(Math.max(ALLOWANCE, 2 * (left + bytes)), Math::min);
        }
    }
}
