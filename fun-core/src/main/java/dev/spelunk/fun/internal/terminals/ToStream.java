package dev.spelunk.fun.internal.terminals;

import dev.spelunk.fun.SeqIterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** Shows an iterator as a stream that releases it at its end, when a stage throws, and when it is closed. */
public final class ToStream<T extends @Nullable Object> extends Spliterators.AbstractSpliterator<T> {
    private final SeqIterator<T> iterator;

    public ToStream(SeqIterator<T> iterator) {
        super(Long.MAX_VALUE, ORDERED);
        this.iterator = iterator;
    }

    public static <T extends @Nullable Object> Stream<T> of(SeqIterator<T> iterator) {
        return StreamSupport.stream(new ToStream<>(iterator), false).onClose(iterator::close);
    }

    @Override
    public boolean tryAdvance(Consumer<? super T> action) {
        if (!iterator.hasNext()) {
            return false;
        }
        try {
            action.accept(iterator.next());
            return true;
        } catch (RuntimeException | Error failure) {
            try (iterator) {
                throw failure;
            }
        }
    }
}
