package dev.spelunk.systemd.internal.journal.open;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.event.Epoll;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import dev.spelunk.systemd.internal.journal.source.EntrySource;
import dev.spelunk.systemd.internal.journal.source.Pass;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A pass that follows, and the one descriptor to wait on for it. It ends when either it or its journal is closed. */
public final class Follower implements AutoCloseable {
    private final EntrySource source;
    private final Epoll notices;
    private final Handle handle;
    private final Pass pass;

    /** The plan is made of the source that it is for, so that no entry can slip in between. */
    public Follower(Store store, Function<EntrySource, Plan> planning) {
        source = store.open(true);
        Epoll set = Opening.wrap(source, _ -> Epoll.open());
        notices = set;
        handle = Opening.wrap(
                source,
                _ -> Opening.wrap(set, _ -> store.root().child("the journal", pointer -> pointer, _ -> set.close())));
        pass = Opening.wrap(this, _ -> {
            Plan plan = planning.apply(source);
            return store.checkStart(source.follow(plan, set), plan);
        });
    }

    public Fd ready() {
        return notices.fd();
    }

    /** The next entry, or null if there is none now. */
    public @Nullable RawEntry poll() {
        try {
            RawEntry entry = pass.next();
            if (entry == null && pass.hasEnded()) {
                close();
            }
            return entry;
        } catch (IllegalStateException closed) {
            // The journal is being closed, and a feed learns that from the descriptor.
            close();
            throw closed;
        }
    }

    public Optional<Duration> patience() {
        try {
            return pass.patience();
        } catch (IllegalStateException closed) {
            close();
            throw closed;
        }
    }

    @Override
    public void close() {
        handle.close();
        source.close();
    }
}
