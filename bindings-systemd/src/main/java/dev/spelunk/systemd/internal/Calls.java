package dev.spelunk.systemd.internal;

import static dev.spelunk.libc.internal.call.CFunction.check;
import static dev.spelunk.systemd.raw.LibSystemd.*;

import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** libsystemd's ways of handing out results and taking times. */
public final class Calls {
    private static final Instant LAST_MICROSECOND = instant(Long.MAX_VALUE);

    private Calls() {}

    /** Calls a function that stores a malloc'd string. Empty if it answers that there is no such thing. */
    public static Optional<String> text(String call, Object subject, ToIntFunction<MemorySegment> function) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment out = arena.allocate(C_POINTER);
            return found(function.applyAsInt(out), call, subject)
                    ? Optional.ofNullable(take(out.get(C_POINTER, 0)))
                    : Optional.empty();
        }
    }

    /** Calls a function that stores a malloc'd array of malloc'd strings, which may be NULL. */
    public static List<String> texts(String call, Object subject, ToIntFunction<MemorySegment> function) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment out = arena.allocate(C_POINTER);
            if (!found(function.applyAsInt(out), call, subject)) {
                return List.of();
            }
            MemorySegment array = out.get(C_POINTER, 0);
            List<String> texts = CStrings.texts(array);
            for (int i = 0; i < texts.size(); i++) {
                LibC.free(array.getAtIndex(C_POINTER, i));
            }
            LibC.free(array);
            return texts;
        }
    }

    /** False for the errors that mean absence; throws for any other. */
    public static boolean found(int result, String call, Object subject) {
        if (result == -LibC.ENODATA() || result == -LibC.ENOENT() || result == -LibC.ENXIO()) {
            return false;
        }
        check(result, call, subject);
        return true;
    }

    /** Reads a malloc'd string, and frees it. */
    private static @Nullable String take(MemorySegment string) {
        try {
            return CStrings.text(string);
        } finally {
            LibC.free(string);
        }
    }

    /** How long it is until a moment in microseconds on the monotonic clock; empty for "never". */
    public static Optional<Duration> until(long monotonicMicros) {
        return monotonicMicros < 0
                ? Optional.empty()
                : Optional.of(duration(Math.max(0, monotonicMicros - monotonicMicros())));
    }

    /** CLOCK_MONOTONIC, which is the JVM's own source on Linux. */
    public static long monotonicMicros() {
        return System.nanoTime() / 1000;
    }

    public static Instant instant(long micros) {
        return Instant.EPOCH.plus(duration(micros));
    }

    public static Duration duration(long micros) {
        return Duration.ofSeconds(micros / 1_000_000, micros % 1_000_000 * 1000);
    }

    /** As {@link #micros}, rounded up. */
    public static long microsUp(Instant time) {
        long micros = micros(time);
        return micros < Long.MAX_VALUE && instant(micros).isBefore(time) ? micros + 1 : micros;
    }

    /** A span in microseconds, rounded up, and kept within what a journal can hold. */
    public static long microsUp(Duration span) {
        long micros = Math.max(0, TimeUnit.MICROSECONDS.convert(span));
        return micros < Long.MAX_VALUE && duration(micros).compareTo(span) < 0 ? micros + 1 : micros;
    }

    /** Microseconds since the epoch, rounded down, and kept within what a journal can hold. */
    public static long micros(Instant time) {
        if (time.isAfter(LAST_MICROSECOND)) {
            return Long.MAX_VALUE;
        }
        return time.getEpochSecond() < 0 ? 0 : time.getEpochSecond() * 1_000_000 + time.getNano() / 1000;
    }
}
