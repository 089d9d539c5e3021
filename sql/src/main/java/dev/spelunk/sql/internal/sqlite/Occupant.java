package dev.spelunk.sql.internal.sqlite;

import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The thread that is inside a run. Only an interrupt gets it out of a source that waits, and a thread has one interrupt
 * status, whoever has set it. So ours is cleared again only when it is the evident cause of the thread's coming out.
 */
final class Occupant {
    private static final long PATIENCE_MILLIS = 100;

    /** A thread that reads a socket counts as running, so in the end one that is not parked is interrupted too. */
    private static final int LOOKS_BEFORE_INTERRUPTING = 10;

    private static final long MILLIS_TO_COME_OUT = 1000;

    private @Nullable Thread inside;
    private boolean ownsInterrupt;
    private boolean awaited;

    synchronized void enter() {
        inside = Thread.currentThread();
    }

    synchronized void leave() {
        inside = null;
        if (ownsInterrupt) {
            ownsInterrupt = false;
            var _ = Thread.interrupted();
        }
        if (awaited) {
            notifyAll();
        }
    }

    synchronized boolean isThisThread() {
        return Thread.currentThread().equals(inside);
    }

    /** Has another thread leave a run whose database is closed. */
    synchronized void evict() {
        Thread thread = inside;
        if (thread == null || isThisThread()) {
            return;
        }
        awaited = true;
        for (int looks = 1; staysFor(PATIENCE_MILLIS) && !thread.isInterrupted(); looks++) {
            boolean parked =
                    thread.getState() == Thread.State.WAITING || thread.getState() == Thread.State.TIMED_WAITING;
            if (parked || looks == LOOKS_BEFORE_INTERRUPTING) {
                ownsInterrupt = parked;
                thread.interrupt();
                if (parked && staysFor(MILLIS_TO_COME_OUT)) {
                    ownsInterrupt = false;
                }
                return;
            }
        }
    }

    private boolean staysFor(long millis) {
        boolean interrupted = false;
        long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
        for (long left; inside != null && (left = end - System.nanoTime()) > 0; ) {
            try {
                TimeUnit.NANOSECONDS.timedWait(this, left);
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        return inside != null;
    }
}
