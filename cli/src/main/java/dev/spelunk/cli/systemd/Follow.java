package dev.spelunk.cli.systemd;

import dev.spelunk.libc.Feed;
import dev.spelunk.libc.process.Signal;
import dev.spelunk.libc.process.Signals;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Gatherer;
import org.jspecify.annotations.Nullable;

/** Reads a feed of the journal for {@code --follow}. */
final class Follow<T> implements AutoCloseable {
    private final Runnable idle;
    private final @Nullable Runnable synchronize;
    private final @Nullable Signals signals;
    // An empty value is a signal, or the end of the entries.
    private final Feed<Optional<T>> entries;
    private final Feed<Optional<T>> all;
    private boolean ending;

    /**
     * {@code idle} runs before each wait. With {@code synchronize}, SIGINT or SIGTERM runs that, and the reading ends after
     * the entries that are there then.
     */
    Follow(Feed<T> feed, Runnable idle, @Nullable Runnable synchronize) {
        this.idle = idle;
        this.synchronize = synchronize;
        signals = synchronize == null ? null : Signals.catching(Signal.INT, Signal.TERM);
        entries = feed.gather(Gatherer.<T, Optional<T>>ofSequential(
                (_, entry, next) -> next.push(Optional.of(entry)), (_, next) -> next.push(Optional.empty())));
        all = signals == null
                ? entries
                : Feed.merge(List.of(entries, signals.feed().map(_ -> Optional.<T>empty())));
    }

    /** The next entry, or null at the end. */
    @Nullable
    T next() {
        if (!ending) {
            Optional<T> entry = all.next(Duration.ZERO).or(this::await).flatMap(value -> value);
            if (entry.isPresent() || synchronize == null) {
                return entry.orElse(null);
            }
            ending = true;
            synchronize.run();
        }
        return entries.isOpen()
                ? entries.next(Duration.ZERO).flatMap(value -> value).orElse(null)
                : null;
    }

    private Optional<Optional<T>> await() {
        idle.run();
        return all.isOpen() ? all.seq().first() : Optional.empty();
    }

    @Override
    public void close() {
        entries.close();
        if (signals != null) {
            signals.close();
        }
    }
}
