package dev.spelunk.systemd.login;

import static dev.spelunk.systemd.raw.LibSystemd.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.Library;
import dev.spelunk.systemd.raw.LibSystemd;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Tells when sessions, seats, users or machines have changed; {@link Logins} then tells how. One thread at a time reads
 * it, and waits as on any {@link Feed}. Close it, from any thread; a forgotten one is reclaimed.
 */
public final class LoginMonitor implements AutoCloseable {
    /** What can be watched. */
    public enum Topic {
        /** {@link Logins#sessions()} */
        SESSIONS("session"),
        /** {@link Logins#seats()} */
        SEATS("seat"),
        /** {@link Logins#users()} */
        USERS("uid"),
        /** {@link Logins#machines()} */
        MACHINES("machine");

        private final String category;

        Topic(String category) {
            this.category = category;
        }
    }

    private final Handle handle;
    private final Fd ready;

    private LoginMonitor(Handle handle) {
        this.handle = handle;
        this.ready = handle.watch(handle.call("sd_login_monitor_get_fd", LibSystemd::sd_login_monitor_get_fd));
    }

    /**
     * Starts watching.
     *
     * @throws ErrnoException with {@code ENOENT} on a machine that does not run systemd
     */
    public static LoginMonitor open(Topic topic) {
        Library.load();
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment out = arena.allocate(C_POINTER);
            int result = sd_login_monitor_new(arena.allocateFrom(topic.category), out);
            if (result == -LibC.ENOENT()) {
                throw new ErrnoException(
                        "sd_login_monitor_new", topic.category, -result, "systemd is not running here");
            }
            CFunction.check(result, "sd_login_monitor_new", topic.category);
            Handle handle = Handle.own("the login monitor", out.get(C_POINTER, 0), LibSystemd::sd_login_monitor_unref);
            return Opening.wrap(handle, LoginMonitor::new);
        }
    }

    /** The moments at which changes were noticed; several changes may share one. It ends when this is closed. */
    public Feed<Instant> feed() {
        handle.requireOpen();
        return Feed.of(ready, this::poll);
    }

    private @Nullable Instant poll() {
        if (!ready.awaitReadable(Duration.ZERO)) {
            return null;
        }
        // Without this the descriptor stays readable.
        handle.call("sd_login_monitor_flush", LibSystemd::sd_login_monitor_flush);
        return Instant.now();
    }

    /** The {@code sd_login_monitor *}, for the raw layer. It is valid while this is open and reachable. */
    public MemorySegment handle() {
        return handle.pointer();
    }

    /** Stops watching, and ends the feed. */
    @Override
    public void close() {
        ready.close();
        handle.close();
    }
}
