package dev.spelunk.fun.internal.terminals;

import dev.spelunk.fun.SeqIterator;
import dev.spelunk.fun.Source;
import dev.spelunk.fun.Terminals;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.NoSuchElementException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An iterator that owns one pass. */
public final class PullIterator<T extends @Nullable Object> implements SeqIterator<T> {
    private static final Cleaner CLEANER = Cleaner.create();

    private static final int READING = 1;
    private static final int CLOSED = 2;

    private final Terminals<T> seq;
    // A separate object, so that a source that keeps its consumer does not keep the iterator from the cleaner.
    private final Slot<T> slot = new Slot<>();
    private @Nullable Source<T> source;
    private Cleaner.@Nullable Cleanable release;
    private final AtomicInteger state = new AtomicInteger();

    public PullIterator(Terminals<T> seq) {
        this.seq = seq;
    }

    /** Opens the pass, if that has not been done, and reads nothing. Only the reader may call it. */
    Source<T> opened() {
        if (source == null) {
            source = seq.open();
            release = CLEANER.register(this, source::close);
        }
        return source;
    }

    @Override
    public boolean hasNext() {
        if (slot.full) {
            return state.get() < CLOSED;
        }
        int before = state.compareAndExchange(0, READING);
        if (before == READING) {
            throw new IllegalStateException("the iterator is already being read");
        }
        if (before != 0) {
            return false;
        }
        boolean more;
        try {
            more = opened().tryAdvance(slot);
        } catch (RuntimeException | Error failure) {
            state.set(CLOSED);
            try (this) {
                throw failure;
            }
        } finally {
            Reference.reachabilityFence(this);
        }
        if (more && state.compareAndSet(READING, 0)) {
            return true;
        }
        state.set(CLOSED);
        close();
        return false;
    }

    @Override
    @SuppressWarnings("NullAway") // a full slot holds a T
    public T next() {
        if (!hasNext()) {
            throw new NoSuchElementException();
        }
        slot.full = false;
        return slot.value;
    }

    /** During a read it leaves the release to the reader, since a source may free what the read is using. */
    @Override
    public void close() {
        if ((state.getAndUpdate(now -> now | CLOSED) & READING) == 0 && release != null) {
            release.clean();
        }
    }

    private static final class Slot<T extends @Nullable Object> implements Consumer<T> {
        @Nullable
        T value;

        boolean full;

        @Override
        public void accept(T element) {
            value = element;
            full = true;
        }
    }
}
