package dev.spelunk.libc.internal.call;

import dev.spelunk.libc.raw.timespec;
import dev.spelunk.libc.raw.timeval;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Converts {@code struct timespec} and {@code struct timeval}. */
public final class Times {
    private Times() {}

    public static Duration fromTimespec(MemorySegment time) {
        return Duration.ofSeconds(timespec.tv_sec(time), timespec.tv_nsec(time));
    }

    public static Duration fromTimeval(MemorySegment time) {
        return Duration.ofSeconds(timeval.tv_sec(time), TimeUnit.MICROSECONDS.toNanos(timeval.tv_usec(time)));
    }

    public static void toTimespec(Duration duration, MemorySegment time) {
        timespec.tv_sec(time, duration.toSeconds());
        timespec.tv_nsec(time, duration.toNanosPart());
    }
}
