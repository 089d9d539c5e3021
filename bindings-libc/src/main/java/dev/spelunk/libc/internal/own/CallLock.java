package dev.spelunk.libc.internal.own;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A reentrant lock that costs one memory fence where {@code ReentrantLock} costs three, which is much of the time of a
 * short call into C. Unlocking has no fence, so it can overlook a thread that is just starting to wait; the first in
 * line therefore also looks for itself now and then.
 */
final class CallLock {
    private static final long NOBODY = 0;
    private static final long NANOS_BETWEEN_LOOKS = 1_000_000;

    // The thread's id: storing a reference would bring the garbage collector's fence.
    private final AtomicLong holder = new AtomicLong(NOBODY);
    private final ReentrantLock line = new ReentrantLock();
    private volatile @Nullable Thread firstInLine;
    private int depth;

    void lock() {
        long thread = Thread.currentThread().threadId();
        if (holder.get() != thread && !holder.compareAndSet(NOBODY, thread)) {
            await(thread);
        }
        depth++;
    }

    private void await(long thread) {
        boolean interrupted = false;
        line.lock();
        try {
            firstInLine = Thread.currentThread();
            while (!holder.compareAndSet(NOBODY, thread)) {
                LockSupport.parkNanos(this, NANOS_BETWEEN_LOOKS);
                interrupted |= Thread.interrupted();
            }
        } finally {
            firstInLine = null;
            line.unlock();
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Only for the thread that holds it. */
    void unlock() {
        if (--depth == 0) {
            holder.setRelease(NOBODY);
            Thread waiting = firstInLine;
            if (waiting != null) {
                LockSupport.unpark(waiting);
            }
        }
    }
}
