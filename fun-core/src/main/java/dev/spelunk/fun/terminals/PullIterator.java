package dev.spelunk.fun.terminals;

import dev.spelunk.fun.SeqIterator;
import dev.spelunk.fun.Source;
import dev.spelunk.fun.Terminals;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.NoSuchElementException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An iterator that owns one pass. */
public final class PullIterator<T extends @Nullable Object> implements SeqIterator<T> {
    private static final Cleaner CLEANER = Cleaner.create();

    private final Terminals<T> seq;
    // A separate object, so that a source that keeps its consumer does not keep the iterator from the cleaner.
    private final Slot<T> slot = new Slot<>();
    private @Nullable Source<T> source;
    private Cleaner.@Nullable Cleanable release;
    private boolean ended;

    public PullIterator(Terminals<T> seq) {
        this.seq = seq;
    }

    @Override
    public boolean hasNext() {
        if (slot.full || ended) {
            return slot.full;
        }
        try {
            if (source == null) {
                source = seq.open();
                release = CLEANER.register(this, source::close);
            }
            if (source.tryAdvance(slot)) {
                return true;
            }
        } catch (RuntimeException | Error failure) {
            try (this) {
                throw failure;
            }
        } finally {
            Reference.reachabilityFence(this);
        }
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

    @Override
    public void close() {
        ended = true;
        slot.full = false;
        if (release != null) {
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
