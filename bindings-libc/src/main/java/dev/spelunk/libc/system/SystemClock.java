package dev.spelunk.libc.system;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Times;
import dev.spelunk.libc.raw.timespec;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;

/** The kernel's clocks. Any thread may read them. */
public enum SystemClock {
    /** The time since 1970, which can be set. */
    REALTIME(CLOCK_REALTIME()),
    /** Never goes back, and stops while the machine sleeps. */
    MONOTONIC(CLOCK_MONOTONIC()),
    /** As {@link #MONOTONIC}, without the corrections of NTP. */
    MONOTONIC_RAW(CLOCK_MONOTONIC_RAW()),
    /** The time since boot, sleep included. */
    BOOT(CLOCK_BOOTTIME()),
    /** International atomic time, which has no leap seconds. */
    TAI(CLOCK_TAI()),
    /** The CPU time of this process. */
    PROCESS_CPU(CLOCK_PROCESS_CPUTIME_ID()),
    /** The CPU time of this platform thread. */
    THREAD_CPU(CLOCK_THREAD_CPUTIME_ID());

    private static final CFunction GETTIME = CFunction.libc("clock_gettime");
    private static final CFunction GETRES = CFunction.libc("clock_getres");

    private final int id;

    SystemClock(int id) {
        this.id = id;
    }

    /** The time since this clock's zero. */
    public Duration now() {
        return read(GETTIME);
    }

    /** The smallest step that it shows. */
    public Duration resolution() {
        return read(GETRES);
    }

    /** The {@code clockid_t}, for the raw layer. */
    public int id() {
        return id;
    }

    private Duration read(CFunction call) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment time = timespec.allocate(arena);
            call.call(id, time);
            return Times.fromTimespec(time);
        }
    }
}
