package dev.spelunk.systemd.internal.read;

import static dev.spelunk.systemd.raw.LibSystemd.*;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.entry.RawEntry;
import dev.spelunk.systemd.internal.fallback.Reader;
import dev.spelunk.systemd.internal.fallback.Scan;
import dev.spelunk.systemd.internal.plan.Route;
import dev.spelunk.systemd.raw.LibSystemd;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A live {@link Scan} and the descriptor to wait on for it. It ends when either it or its journal is closed. */
public final class Follower implements AutoCloseable {
    private static final CFunction DUP3 = CFunction.libc("dup3");

    private final Scan scan;
    // Lives as long as the follower, whereas the scan's reader is replaced when a file is truncated.
    private final Handle anchor;
    private final Fd ready;
    private Reader watched;

    public Follower(Store store, Route route) {
        this.scan = new Scan(store, route, true);
        this.watched = scan.reader();
        Handle made = null;
        try {
            made = store.root().child("the journal", pointer -> pointer, _ -> {});
            this.ready = made.watch(scan.notices());
            this.anchor = made;
        } catch (RuntimeException failure) {
            scan.close();
            if (made != null) {
                made.close();
            }
            throw failure;
        }
    }

    public Fd ready() {
        return ready;
    }

    /** The next entry, or null if there is none now. */
    @SuppressWarnings("ReferenceEquality")
    public @Nullable RawEntry poll() {
        try {
            RawEntry entry = scan.next();
            if (scan.hasEnded()) {
                close();
            } else if (scan.reader() != watched) {
                watched = scan.reader();
                watched.handle().run(_ -> DUP3.call(scan.notices(), ready, LibC.O_CLOEXEC()));
            }
            return entry;
        } catch (IllegalStateException closed) {
            // The journal is being closed, and a feed learns that from the descriptor.
            close();
            throw closed;
        }
    }

    /** On a network file system no notice comes, and libsystemd says when to look again. */
    public Optional<Duration> patience() {
        try {
            return Calls.until(scan.reader().number("sd_journal_get_timeout", LibSystemd::sd_journal_get_timeout));
        } catch (IllegalStateException closed) {
            close();
            throw closed;
        }
    }

    @Override
    public void close() {
        anchor.close();
        scan.close();
    }
}
