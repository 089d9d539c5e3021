package dev.spelunk.fun.internal.sources;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The elements of an array. */
public final class Elements<T extends @Nullable Object> implements Seq<T> {
    private final T[] values;

    public Elements(T[] values) {
        this.values = values;
    }

    public List<T> asList() {
        return Arrays.asList(values);
    }

    @Override
    public boolean forEachWhile(Predicate<? super T> sink) {
        for (T value : values) {
            if (!sink.test(value)) {
                return false;
            }
        }
        return true;
    }

    @Override
    public Source<T> open() {
        return new Source<T>() {
            private int next;

            @Override
            public boolean tryAdvance(Consumer<? super T> action) {
                if (next == values.length) {
                    return false;
                }
                action.accept(values[next++]);
                return true;
            }
        };
    }
}
