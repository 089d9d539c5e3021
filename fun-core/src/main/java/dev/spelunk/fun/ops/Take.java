package dev.spelunk.fun.ops;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The first elements, without a look at the one after. */
public record Take<T extends @Nullable Object>(Seq<T> source, long limit) implements Seq<T> {
    public Take {
        if (limit < 0) {
            throw new IllegalArgumentException("cannot take " + limit + " elements");
        }
    }

    @Override
    public boolean forEachWhile(Predicate<? super T> sink) {
        var counter = new Predicate<T>() {
            long left = limit;
            boolean wanted = true;

            @Override
            public boolean test(T element) {
                wanted = sink.test(element);
                return wanted && --left > 0;
            }
        };
        if (limit > 0) {
            source.forEachWhile(counter);
        }
        return counter.wanted;
    }

    @Override
    public Source<T> open() {
        return new Stage<T, T>(source) {
            private long left = limit;

            @Override
            public boolean tryAdvance(Consumer<? super T> action) {
                return left-- > 0 && upstream().tryAdvance(action);
            }
        };
    }
}
