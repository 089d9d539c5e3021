package dev.spelunk.systemd.service;

import static dev.spelunk.systemd.raw.LibSystemd.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.Library;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/**
 * What a service of {@code Type=notify} tells its manager. Each method returns false, and does nothing, when the process
 * was given no {@code NOTIFY_SOCKET}, and throws an {@link dev.spelunk.libc.ErrnoException} if that cannot be reached.
 * True means sent: {@code NotifyAccess=} decides whether it counts. Any threads may call it at once. It blocks only while
 * the manager's queue is full, and an interrupt does not end that.
 */
public final class Notify {
    // The manager reads into a buffer of PIPE_BUF bytes, and drops whatever is longer.
    private static final int LONGEST = 4096;

    private Notify() {}

    /** Whether this machine was booted with systemd. */
    public static boolean isSystemdRunning() {
        Library.load();
        return CFunction.check(sd_booted(), "sd_booted", "") > 0;
    }

    /** Start-up, or a reload, is complete. */
    public static boolean ready() {
        return send("READY=1");
    }

    /** One line for {@code systemctl status}. Text with a line break is refused, as by {@link #send}. */
    public static boolean status(String text) {
        return send("STATUS=" + requireNonNull(text));
    }

    /** A reload has begun; {@link #ready()} ends it. */
    public static boolean reloading() {
        return send("RELOADING=1", "MONOTONIC_USEC=" + Calls.monotonicMicros());
    }

    /** Shutting down has begun. */
    public static boolean stopping() {
        return send("STOPPING=1");
    }

    /** Asks for this much more time to start or stop, counted from now. */
    public static boolean extendTimeout(Duration more) {
        return send("EXTEND_TIMEOUT_USEC=" + Math.max(0, TimeUnit.MICROSECONDS.convert(more)));
    }

    /**
     * Sends any assignments of {@code sd_notify(3)}, such as {@code ERRNO=2}, in one message.
     *
     * @throws IllegalArgumentException if one lacks {@code =} or holds a line break, or if they exceed 4096 bytes
     */
    public static boolean send(String... assignments) {
        Library.load();
        for (String assignment : assignments) {
            // The manager also takes a carriage return for the end of a line.
            if (assignment.indexOf('=') < 1 || assignment.contains("\n") || assignment.contains("\r")) {
                throw new IllegalArgumentException("a notification is NAME=value on one line, with no line break");
            }
        }
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment state = CStrings.allocate(arena, String.join("\n", assignments));
            long length = state.byteSize() - 1;
            if (length == 0 || length > LONGEST) {
                throw new IllegalArgumentException("a notification has 1 to " + LONGEST + " bytes, not " + length);
            }
            // The variable stays set: unsetting it would race with other threads.
            return CFunction.check(sd_notify(0, state), "sd_notify", "$NOTIFY_SOCKET") > 0;
        }
    }
}
