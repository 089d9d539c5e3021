package dev.spelunk.fun.internal.sources;

import dev.spelunk.fun.Pair;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Sources that compute their elements, each only when it is asked for. */
public final class Generators {
    private Generators() {}

    public static <T extends @Nullable Object> Seq<T> generate(Supplier<? extends T> supplier) {
        return () -> action -> {
            action.accept(supplier.get());
            return true;
        };
    }

    public static <T extends @Nullable Object> Seq<T> iterate(T seed, UnaryOperator<T> next) {
        return () -> new Source<T>() {
            private T value = seed;
            private boolean started;

            @Override
            public boolean tryAdvance(Consumer<? super T> action) {
                value = started ? next.apply(value) : seed;
                started = true;
                action.accept(value);
                return true;
            }
        };
    }

    public static <S extends @Nullable Object, T extends @Nullable Object> Seq<T> unfold(
            S seed, Function<? super S, Optional<Pair<T, S>>> step) {
        return () -> new Source<T>() {
            private S state = seed;

            @Override
            public boolean tryAdvance(Consumer<? super T> action) {
                Optional<Pair<T, S>> next = step.apply(state);
                if (next.isPresent()) {
                    state = next.get().second();
                    action.accept(next.get().first());
                }
                return next.isPresent();
            }
        };
    }

    public static Seq<Long> range(long from, long to, long step) {
        long steps = steps(from, to, step);
        return () -> new Source<Long>() {
            private long taken;

            @Override
            public boolean tryAdvance(Consumer<? super Long> action) {
                if (taken == steps) {
                    return false;
                }
                action.accept(from + step * taken++);
                return true;
            }
        };
    }

    /** The length of a range, as an unsigned number, so that one that ends at the edge of its type does not wrap. */
    public static long steps(long from, long to, long step) {
        if (step == 0) {
            throw new IllegalArgumentException("the step of a range must not be 0");
        }
        if (step > 0 ? from >= to : from <= to) {
            return 0;
        }
        return 1 + (step > 0 ? Long.divideUnsigned(to - from - 1, step) : Long.divideUnsigned(from - to - 1, -step));
    }
}
