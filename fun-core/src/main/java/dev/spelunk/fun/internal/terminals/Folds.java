package dev.spelunk.fun.internal.terminals;

import dev.spelunk.fun.Terminals;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Terminal operations that boil the elements down to one value. */
public final class Folds {
    private Folds() {}

    public static <T extends @Nullable Object, R extends @Nullable Object> R left(
            Terminals<T> source, R initial, BiFunction<R, ? super T, R> combine) {
        var fold = new Predicate<T>() {
            R result = initial;

            @Override
            public boolean test(T element) {
                result = combine.apply(result, element);
                return true;
            }
        };
        source.forEachWhile(fold);
        return fold.result;
    }

    @SuppressWarnings("NullAway") // the result is a T once started, and ofNullable removes its nullness
    public static <T extends @Nullable Object> Optional<T> fromFirst(Terminals<T> source, BinaryOperator<T> combine) {
        boolean[] started = {false};
        return Optional.ofNullable(Folds.<T, T>left(source, null, (result, element) -> {
            T next = started[0] ? combine.apply(result, element) : element;
            started[0] = true;
            return next;
        }));
    }

    public static <T extends @Nullable Object> long sum(Terminals<T> source, ToLongFunction<? super T> value) {
        var sum = new Predicate<T>() {
            long total;

            @Override
            public boolean test(T element) {
                total = Math.addExact(total, value.applyAsLong(element));
                return true;
            }
        };
        source.forEachWhile(sum);
        return sum.total;
    }

    public static <T extends @Nullable Object, K> Optional<T> best(
            Terminals<T> source, Function<? super T, ? extends @Nullable K> key, Comparator<K> order) {
        return Search.last(source, new Predicate<T>() {
                    private @Nullable K best;

                    @Override
                    public boolean test(T element) {
                        K next = key.apply(element);
                        boolean better = next != null && (best == null || order.compare(next, best) > 0);
                        best = better ? next : best;
                        return better;
                    }
                })
                .element();
    }
}
