package dev.spelunk.systemd.bus;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Feed;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Signals from a bus, or values made of them, from the moment of subscribing on. The bus holds them until they are read.
 * One thread at a time reads it, and waits as on a {@link Feed}; the values outlive it. Close it, from any thread. It
 * closes with its {@link Bus} at the latest, and a forgotten one is reclaimed.
 *
 * @param <T> the type of the values
 */
public final class Subscription<T> implements AutoCloseable {
    // A service may signal only while the caller who asked for that is connected, so the bus must not be reclaimed.
    private final Bus bus;
    private final Connection connection;
    private final Function<BusSignal, Optional<T>> picker;

    Subscription(Bus bus, Connection connection, Function<BusSignal, Optional<T>> picker) {
        this.bus = bus;
        this.connection = connection;
        this.picker = picker;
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
        connection.handle().requireOpen();
        return Feed.of(connection.ready(), this::poll);
    }

    private @Nullable T poll() {
        for (BusSignal signal = next(); signal != null; signal = next()) {
            Optional<T> value = picker.apply(signal);
            if (value.isPresent()) {
                return value.get();
            }
        }
        return null;
    }

    private @Nullable BusSignal next() {
        try {
            return connection.signal();
        } catch (IllegalStateException closed) {
            // The bus is being closed, and a feed learns that from the descriptor.
            close();
            throw closed;
        }
    }

    /** Its own {@code sd_bus *}, for the raw layer. It is valid while this is open and reachable. */
    public MemorySegment handle() {
        return connection.handle().pointer();
    }

    /** Ends its sequences, and leaves the bus open. */
    @Override
    public void close() {
        connection.close();
    }

    @Override
    public String toString() {
        return "a subscription on " + bus;
    }
}
