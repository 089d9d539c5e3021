package dev.spelunk.fun.internal.ops;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A pass over an operator's input. It opens when first asked, and closes once: at its end, or when told to. */
final class Cursor<T extends @Nullable Object> implements Source<T>, Consumer<T> {
    private final Seq<T> seq;
    private @Nullable Source<T> source;
    private @Nullable T current;
    private boolean closed;

    Cursor(Seq<T> seq) {
        this.seq = seq;
    }

    static <T extends @Nullable Object> List<Cursor<T>> each(List<Seq<T>> seqs) {
        List<Cursor<T>> cursors = new ArrayList<>();
        seqs.forEach(seq -> cursors.add(new Cursor<>(seq)));
        return cursors;
    }

    /** Nothing is ever put into a sequence, so one of a subtype will do. */
    @SuppressWarnings("unchecked")
    static <T extends @Nullable Object> Seq<T> widen(Iterable<? extends T> iterable) {
        return Seq.from((Iterable<T>) iterable);
    }

    static <T extends @Nullable Object> List<Seq<T>> widenAll(List<? extends Iterable<? extends T>> iterables) {
        List<Seq<T>> seqs = new ArrayList<>();
        iterables.forEach(iterable -> seqs.add(Cursor.<T>widen(iterable)));
        return seqs;
    }

    @Override
    public boolean tryAdvance(Consumer<? super T> action) {
        if (closed) {
            return false;
        }
        if (source == null) {
            source = seq.open();
        }
        if (source.tryAdvance(action)) {
            return true;
        }
        close();
        return false;
    }

    /** Moves to the next element, or returns false at the end. */
    boolean advance() {
        return tryAdvance(this);
    }

    @SuppressWarnings("NullAway") // advance has put a T there
    T current() {
        return current;
    }

    @Override
    public void accept(T element) {
        current = element;
    }

    @Override
    public void close() {
        Source<T> opened = source;
        closed = true;
        source = null;
        if (opened != null) {
            opened.close();
        }
    }
}
