package dev.spelunk.systemd.internal.journal.source;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import dev.spelunk.systemd.internal.journal.plan.Start;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A live pass and the descriptor to wait on for it. It ends when either it or its journal is closed. */
public final class Follower implements AutoCloseable {
    private static final CFunction DUP3 = CFunction.libc("dup3");

    private final Store store;
    private final Plan plan;
    // Lives as long as the follower, whereas the source and its descriptor may be replaced.
    private final Handle anchor;
    private final Fd ready;
    private volatile EntrySource source;
    private LivePass pass;
    private int generation;
    private @Nullable RawEntry last;

    /** The plan is made of the source that it is for, so that no entry can slip in between. */
    public Follower(Store store, Function<EntrySource, Plan> planning) {
        this.store = store;
        this.source = store.open(true);
        this.plan = Opening.wrap(source, planning);
        this.pass = Opening.wrap(source, opened -> opened.follow(plan));
        this.anchor = Opening.wrap(source, _ -> store.root().child("the journal", pointer -> pointer, _ -> {}));
        this.ready = Opening.wrap(this, _ -> {
            store.checkStart(pass, plan);
            return anchor.watch(pass.notices());
        });
    }

    public Fd ready() {
        return ready;
    }

    /** The next entry, or null if there is none now. */
    public @Nullable RawEntry poll() {
        try {
            RawEntry entry = pass.next();
            if (entry == null && pass.isOutgrown()) {
                changeSource();
                entry = pass.next();
            }
            if (entry == null && pass.hasEnded()) {
                close();
            } else if (pass.generation() != generation) {
                rewire();
            }
            last = entry == null ? last : entry;
            return entry;
        } catch (IllegalStateException closed) {
            // The journal is being closed, and a feed learns that from the descriptor.
            close();
            throw closed;
        }
    }

    private void changeSource() {
        EntrySource old = source;
        source = store.open(true);
        old.close();
        pass = source.follow(last == null ? plan : plan.startingAt(new Start.AtCursor(last.cursor(), false)));
        rewire();
    }

    private void rewire() {
        generation = pass.generation();
        anchor.run(_ -> DUP3.call(pass.notices(), ready, LibC.O_CLOEXEC()));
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
        anchor.close();
        source.close();
    }
}
