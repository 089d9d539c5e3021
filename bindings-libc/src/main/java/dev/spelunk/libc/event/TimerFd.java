package dev.spelunk.libc.event;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Times;
import dev.spelunk.libc.raw.itimerspec;
import dev.spelunk.libc.system.SystemClock;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;

/**
 * An owned timer in the kernel, which does not drift. Any thread may set or close it while one waits on its
 * {@link Feed}.
 */
public final class TimerFd implements AutoCloseable {
    private static final CFunction CREATE = CFunction.libc("timerfd_create");
    private static final CFunction SET = CFunction.libc("timerfd_settime");

    private final Fd fd;

    private TimerFd(SystemClock clock) {
        fd = CREATE.open("the timer", clock.id(), TFD_CLOEXEC() | TFD_NONBLOCK());
    }

    /** A timer that is not running, on the real-time, monotonic or boot clock. */
    public static TimerFd open(SystemClock clock) {
        return new TimerFd(clock);
    }

    /** A timer on the monotonic clock that first ticks after one period. */
    public static TimerFd every(Duration period) {
        if (!period.isPositive()) {
            throw new IllegalArgumentException("the period is not positive: " + period);
        }
        TimerFd timer = open(SystemClock.MONOTONIC);
        timer.start(period, period);
        return timer;
    }

    /** Ticks after {@code delay}, and then every {@code period} unless that is zero. */
    public void start(Duration delay, Duration period) {
        set(0, delay.isPositive() ? delay : Duration.ofNanos(1), period);
    }

    /** As {@link #start}, from when the clock reads {@code reading}: for the real-time clock, the time since 1970. */
    public void startAt(Duration reading, Duration period) {
        set(TFD_TIMER_ABSTIME(), reading.isPositive() ? reading : Duration.ofNanos(1), period);
    }

    /** Stops it, and forgets ticks that were not taken. */
    public void stop() {
        set(0, Duration.ZERO, Duration.ZERO);
    }

    private void set(int flags, Duration first, Duration period) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment times = itimerspec.allocate(arena);
            Times.toTimespec(first, itimerspec.it_value(times));
            Times.toTimespec(period, itimerspec.it_interval(times));
            SET.call(fd, flags, times, MemorySegment.NULL);
        }
    }

    /** How often it has ticked since the last value, which is 1 unless the reader was late; until it is closed. */
    public Feed<Long> ticks() {
        return Counts.of(fd);
    }

    /** The descriptor, which stays this timer's. */
    public Fd fd() {
        return fd;
    }

    @Override
    public void close() {
        fd.close();
    }
}
