package dev.spelunk.libc.internal.wait;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** When a wait gives up, on the monotonic clock. */
public record Deadline(long start, long nanos) {
    public static final Deadline NEVER = new Deadline(0, Long.MAX_VALUE);

    /** A timeout that is zero or negative has passed already, and a huge one never does. */
    public static Deadline after(Duration timeout) {
        return new Deadline(System.nanoTime(), Math.max(0, TimeUnit.NANOSECONDS.convert(timeout)));
    }

    public long nanosLeft() {
        return nanos == Long.MAX_VALUE ? nanos : nanos - (System.nanoTime() - start);
    }

    public boolean hasPassed() {
        return nanosLeft() <= 0;
    }

    public Deadline earlier(Deadline other) {
        return nanosLeft() <= other.nanosLeft() ? this : other;
    }
}
