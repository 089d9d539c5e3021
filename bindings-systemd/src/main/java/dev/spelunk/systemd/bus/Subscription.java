package dev.spelunk.systemd.bus;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.threads.Reclaim;
import dev.spelunk.systemd.internal.bus.connection.Listener;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Cleaner;
import java.time.Duration;
import java.util.function.Supplier;

/**
 * Signals from a bus, or values made of them, from the moment of subscribing on. One thread at a time reads it, and waits
 * as on a {@link Feed}; the values outlive it. Close it, from any thread. It closes with its {@link Bus} at the latest,
 * and a forgotten one is reclaimed.
 *
 * <p>It holds about 64 MiB of unread signals. Where further ones were dropped, reading throws {@code ENOBUFS} once, and
 * can go on. When the bus has gone away, reading throws after the last signal.
 *
 * @param <T> the type of the values
 */
public final class Subscription<T> implements AutoCloseable {
    private final Bus bus;
    private final Supplier<Feed<T>> feed;
    private final Cleaner.Cleanable release;

    Subscription(Bus bus, Listener listener, Supplier<Feed<T>> feed) {
        this.bus = bus;
        this.feed = feed;
        this.release = Reclaim.whenForgotten(this, listener::close);
    }

    /** The values as they come, until this is closed. It waits as a {@link Feed} does. */
    public Seq<T> seq() {
        return feed().seq();
    }

    /** As {@link #seq()}, and also ends when no value has come for {@code idleTimeout}. */
    public Seq<T> seq(Duration idleTimeout) {
        return feed().seq(idleTimeout);
    }

    /** The values as a feed: to wait with a timeout, or on other feeds too. */
    public Feed<T> feed() {
        return feed.get();
    }

    /** The {@code sd_bus *} that it listens on, as from {@link Bus#handle()}. */
    public MemorySegment handle() {
        feed();
        return bus.handle();
    }

    /** Ends its sequences, and leaves the bus open. */
    @Override
    public void close() {
        release.clean();
    }

    @Override
    public String toString() {
        return "a subscription on " + bus;
    }
}
