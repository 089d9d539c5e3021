package dev.spelunk.libc.internal.feed;

import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.Descriptor;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The start of a feed: a descriptor, and a function that takes a value once that is readable. */
public class Input<T> extends Stage<T> {
    /** How often a descriptor is looked at if epoll refuses it, as it does a regular file. */
    public static final long UNWATCHED_PATIENCE = TimeUnit.MILLISECONDS.toNanos(50);

    private final Descriptor descriptor;
    private final Supplier<@Nullable T> take;
    private final LongSupplier patience;
    private volatile boolean closed;

    public Input(Fd ready, Supplier<@Nullable T> take, LongSupplier patience) {
        this.descriptor = Descriptor.of(ready);
        this.take = requireNonNull(take);
        this.patience = patience;
    }

    public final Descriptor descriptor() {
        return descriptor;
    }

    /** Whether its descriptor is still worth waiting on. */
    public final boolean isListening() {
        return !closed && descriptor.isOpen();
    }

    @Override
    public final @Nullable T poll() {
        try {
            return isOpen() ? take.get() : null;
        } catch (IllegalStateException failure) {
            rethrowIfOwnerIsOpen(failure);
            return null;
        }
    }

    @Override
    public final long patience() {
        try {
            return isListening() ? patience.getAsLong() : isOpen() ? 0 : FOREVER;
        } catch (IllegalStateException failure) {
            rethrowIfOwnerIsOpen(failure);
            return 0;
        }
    }

    // Another thread may close the owner at any moment. That ends the feed, and is not the reader's mistake.
    private void rethrowIfOwnerIsOpen(IllegalStateException failure) {
        if (descriptor.isOpen()) {
            throw failure;
        }
    }

    @Override
    public final boolean isOpen() {
        return !closed && (descriptor.isOpen() || hasValuesLeft());
    }

    /** Whether values can still be taken, now that the descriptor is closed. */
    protected boolean hasValuesLeft() {
        return false;
    }

    @Override
    public final boolean isClosed() {
        return !isOpen();
    }

    @Override
    public final void addInputs(List<Input<?>> inputs) {
        if (isListening()) {
            inputs.add(this);
        }
    }

    @Override
    public final void close() {
        if (!closed) {
            closed = true;
            descriptor.wakeReaders();
        }
    }
}
