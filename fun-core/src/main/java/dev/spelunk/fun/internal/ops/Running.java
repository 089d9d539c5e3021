package dev.spelunk.fun.internal.ops;

import dev.spelunk.fun.Pair;
import dev.spelunk.fun.Seq;
import java.util.function.BiFunction;
import java.util.stream.Gatherer;
import org.jspecify.annotations.Nullable;

/** Operators that carry a value from one element to the next. */
public final class Running {
    private Running() {}

    public static <T extends @Nullable Object> Seq<Pair<Long, T>> indexed(Seq<T> source) {
        return new Stepped<T, Pair<Long, T>>(source, () -> {
            long[] index = {0};
            return (element, out) -> out.push(new Pair<Long, T>(index[0]++, element));
        });
    }

    public static <T extends @Nullable Object, R extends @Nullable Object> Seq<R> scan(
            Seq<T> source, R initial, BiFunction<R, ? super T, R> combine) {
        return new Stepped<T, R>(source, () -> new Step<T, R>() {
            private R result = initial;

            @Override
            public boolean accept(T element, Gatherer.Downstream<R> out) {
                result = combine.apply(result, element);
                return out.push(result);
            }
        });
    }
}
