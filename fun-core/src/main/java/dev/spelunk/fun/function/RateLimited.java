package dev.spelunk.fun.function;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A throttled or debounced action, from {@link Scheduler}. Any thread may call it. A leading call runs on the caller's
 * thread and a trailing one on the scheduler's, with no lock held.
 *
 * @param <T> the type of the argument
 */
public final class RateLimited<T extends @Nullable Object> implements Consumer<T> {
    /** Which calls of a period or burst are passed on. */
    public enum Edge {
        /** The first, at once. */
        LEADING,
        /** The last, at the end. */
        TRAILING,
        /** The first at once, and at the end the last, if there was more than one. */
        BOTH
    }

    private final Scheduler scheduler;
    private final Duration wait;
    private final Edge edge;
    private final boolean callsProlong;
    private final Consumer<T> action;
    private @Nullable Runnable stopTimer;
    private @Nullable Runnable pending;
    // A timer that was called off may have started already; it finds that its turn is over.
    private long turn;

    RateLimited(Scheduler scheduler, Duration wait, Edge edge, boolean callsProlong, Consumer<T> action) {
        this.scheduler = scheduler;
        this.wait = requireDelay(wait);
        this.edge = requireNonNull(edge);
        this.callsProlong = callsProlong;
        this.action = requireNonNull(action);
    }

    static Duration requireDelay(Duration delay) {
        if (delay.isNegative()) {
            throw new IllegalArgumentException("a delay must not be negative: " + delay);
        }
        return delay;
    }

    @Override
    public void accept(T argument) {
        boolean now;
        synchronized (this) {
            boolean idle = stopTimer == null;
            now = idle && edge != Edge.TRAILING;
            if (idle || callsProlong) {
                restart();
            }
            pending = now || edge == Edge.LEADING ? null : () -> action.accept(argument);
        }
        if (now) {
            action.accept(argument);
        }
    }

    /** Drops the call that waits, if any. The next call starts afresh. */
    public synchronized void cancel() {
        if (stopTimer != null) {
            stopTimer.run();
        }
        stopTimer = null;
        pending = null;
        turn++;
    }

    private void restart() {
        cancel();
        long mine = turn;
        stopTimer = scheduler.schedule(wait, () -> expire(mine));
    }

    private void expire(long expired) {
        Runnable due;
        synchronized (this) {
            if (expired != turn) {
                return;
            }
            due = pending;
            if (due != null && !callsProlong) {
                restart();
            } else {
                cancel();
            }
        }
        if (due != null) {
            due.run();
        }
    }
}
