package dev.spelunk.libc.internal.feed;

import dev.spelunk.libc.internal.wait.Deadline;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The last value of each burst, once the source has been quiet for a time. */
public final class Debounced<T> extends Holding<T, T> {
    private final Duration quiet;
    private @Nullable T latest;
    private Deadline deadline = Deadline.NEVER;
    private boolean busy;

    public Debounced(Stage<T> source, Duration quiet) {
        super(source);
        this.quiet = quiet;
    }

    @Override
    @Nullable
    T advance() {
        int taken = 0;
        T value;
        while (taken < TURN && (value = source.poll()) != null) {
            latest = value;
            deadline = Deadline.after(quiet);
            taken++;
        }
        busy = taken == TURN;
        if (latest != null && (busy || !deadline.hasPassed()) && source.isOpen()) {
            return null;
        }
        T settled = latest;
        latest = null;
        deadline = Deadline.NEVER;
        holding = false;
        return settled;
    }

    @Override
    long due() {
        return busy ? BUSY : Math.max(0, deadline.nanosLeft());
    }
}
