package dev.spelunk.systemd.service;

import static dev.spelunk.systemd.raw.LibSystemd.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.threads.Background;
import dev.spelunk.libc.internal.wait.Deadline;
import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.Library;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * Keeps a service with {@code WatchdogSec=} alive for as long as it is healthy. Close it to stop the pings: a forgotten one
 * goes on, since reclaiming it would end the service. Any thread may use it, and neither starting nor closing waits.
 */
public final class Watchdog implements AutoCloseable {
    private final CountDownLatch closed = new CountDownLatch(1);
    private Deadline next = Deadline.after(Duration.ZERO);

    private Watchdog() {}

    /** How long the manager waits for a ping; empty if it does not watch this process. */
    public static Optional<Duration> interval() {
        Library.load();
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment micros = arena.allocate(C_LONG);
            return CFunction.check(sd_watchdog_enabled(0, micros), "sd_watchdog_enabled", "$WATCHDOG_USEC") > 0
                    ? Optional.of(Calls.duration(micros.get(C_LONG, 0)))
                    : Optional.empty();
        }
    }

    /** Sends one ping, for a main loop that does its own timing. It answers and waits as {@link Notify} does. */
    public static boolean ping() {
        return Notify.send("WATCHDOG=1");
    }

    /**
     * Asks {@code healthy} now and at every half {@link #interval()}, on a daemon thread, and pings when it says yes. What
     * it throws counts as no, and goes to the handler of uncaught exceptions. With no interval, nothing is started.
     */
    public static Watchdog start(BooleanSupplier healthy) {
        requireNonNull(healthy);
        Watchdog watchdog = new Watchdog();
        // Not a virtual thread: busy carriers would delay the ping.
        interval()
                .map(interval -> interval.dividedBy(2))
                .ifPresent(period -> Background.repeat("spelunk-watchdog", () -> watchdog.check(healthy, period)));
        return watchdog;
    }

    /** Returns false once this is closed. */
    private boolean check(BooleanSupplier healthy, Duration period) throws InterruptedException {
        if (closed.await(next.nanosLeft(), TimeUnit.NANOSECONDS)) {
            return false;
        }
        next = Deadline.after(period);
        try {
            if (healthy.getAsBoolean() && closed.getCount() > 0) {
                ping();
            }
        } catch (RuntimeException | Error failure) {
            Background.report(failure);
        }
        return true;
    }

    /** Stops the pings. It does not wait for a check that is under way. */
    @Override
    public void close() {
        closed.countDown();
    }
}
