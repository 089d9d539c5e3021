package dev.spelunk.fun.function;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Pair;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.internal.calls.FirstCalls;
import dev.spelunk.fun.internal.calls.Memo;
import dev.spelunk.fun.internal.ops.Counts;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Typed functions made from others; {@link dev.spelunk.fun.Fn} has the variadic forms. Each is safe for threads if the
 * function that it wraps is.
 */
public final class Functions {
    private Functions() {}

    /** Applies the functions from the last to the first. For two of different types, use {@link Function#compose}. */
    public static <T extends @Nullable Object> UnaryOperator<T> compose(List<? extends Function<T, T>> functions) {
        Seq<Function<T, T>> steps =
                Seq.from(List.<Function<T, T>>copyOf(functions).reversed());
        return argument -> steps.<T>reduce(argument, (value, step) -> step.apply(value));
    }

    /** Swaps the two arguments. */
    public static <A extends @Nullable Object, B extends @Nullable Object, R extends @Nullable Object>
            BiFunction<B, A, R> flip(BiFunction<A, B, R> function) {
        requireNonNull(function);
        return (b, a) -> function.apply(a, b);
    }

    /** Reverses the three arguments. */
    public static <
                    A extends @Nullable Object,
                    B extends @Nullable Object,
                    C extends @Nullable Object,
                    R extends @Nullable Object>
            Function3<C, B, A, R> flip(Function3<A, B, C, R> function) {
        requireNonNull(function);
        return (c, b, a) -> function.apply(a, b, c);
    }

    /** Takes the two arguments one at a time. */
    public static <A extends @Nullable Object, B extends @Nullable Object, R extends @Nullable Object>
            Function<A, Function<B, R>> curry(BiFunction<A, B, R> function) {
        requireNonNull(function);
        return a -> b -> function.apply(a, b);
    }

    /** Takes the three arguments one at a time. */
    public static <
                    A extends @Nullable Object,
                    B extends @Nullable Object,
                    C extends @Nullable Object,
                    R extends @Nullable Object>
            Function<A, Function<B, Function<C, R>>> curry(Function3<A, B, C, R> function) {
        requireNonNull(function);
        return a -> b -> c -> function.apply(a, b, c);
    }

    /** Fixes the only argument. */
    public static <A extends @Nullable Object, R extends @Nullable Object> Supplier<R> partial(
            Function<A, R> function, A a) {
        requireNonNull(function);
        return () -> function.apply(a);
    }

    /** Fixes the first of two arguments. To fix the second, {@code flip} first. */
    public static <A extends @Nullable Object, B extends @Nullable Object, R extends @Nullable Object>
            Function<B, R> partial(BiFunction<A, B, R> function, A a) {
        requireNonNull(function);
        return b -> function.apply(a, b);
    }

    /** Fixes the first of three arguments. */
    public static <
                    A extends @Nullable Object,
                    B extends @Nullable Object,
                    C extends @Nullable Object,
                    R extends @Nullable Object>
            BiFunction<B, C, R> partial(Function3<A, B, C, R> function, A a) {
        requireNonNull(function);
        return (b, c) -> function.apply(a, b, c);
    }

    /** Puts a default in place of a null argument. */
    public static <A, R extends @Nullable Object> Function<@Nullable A, R> withDefaults(
            Function<A, R> function, A fallback) {
        requireNonNull(function);
        return a -> function.apply(a == null ? fallback : a);
    }

    /** Puts a default in place of either argument that is null. */
    public static <A, B, R extends @Nullable Object> BiFunction<@Nullable A, @Nullable B, R> withDefaults(
            BiFunction<A, B, R> function, A first, B second) {
        requireNonNull(function);
        return (a, b) -> function.apply(a == null ? first : a, b == null ? second : b);
    }

    /** Calls {@code wrapper} with the function and the argument, so that it can act before, after or instead. */
    public static <A extends @Nullable Object, R extends @Nullable Object, S extends @Nullable Object>
            Function<A, S> wrap(Function<A, R> function, BiFunction<Function<A, R>, A, S> wrapper) {
        return Functions.<Function<A, R>, A, S>partial(wrapper, requireNonNull(function));
    }

    /** Returns the value, whatever the argument. */
    public static <A extends @Nullable Object, R extends @Nullable Object> Function<A, R> constant(R value) {
        return _ -> value;
    }

    /** Calls the supplier the first time, while other threads wait, and returns that result ever after. A throw does not count. */
    @SuppressWarnings("NullAway") // the one result is an R
    public static <R extends @Nullable Object> Supplier<R> once(Supplier<R> supplier) {
        requireNonNull(supplier);
        FirstCalls<Boolean, R> first = new FirstCalls<Boolean, R>(1, _ -> supplier.get());
        return () -> first.apply(true);
    }

    /** Returns null at first, and calls the function from the {@code count}-th call on. */
    public static <A extends @Nullable Object, R extends @Nullable Object> Function<A, @Nullable R> after(
            int count, Function<A, R> function) {
        requireNonNull(function);
        Counts.require(count, 0, "count");
        AtomicLong calls = new AtomicLong();
        return a -> calls.incrementAndGet() >= count ? function.apply(a) : null;
    }

    /** Calls the function fewer than {@code count} times, one thread at a time, and then returns its last result. */
    public static <A extends @Nullable Object, R extends @Nullable Object> Function<A, @Nullable R> before(
            int count, Function<A, R> function) {
        Counts.require(count, 0, "count");
        return new FirstCalls<A, R>(count - 1, function);
    }

    /**
     * Remembers the result for each argument, null included. Each is computed once: a thread that wants one that is
     * under way waits for it. The function may call the memoized one for other arguments. A throw is not remembered.
     */
    public static <A extends @Nullable Object, R extends @Nullable Object> Function<A, R> memoize(
            Function<A, R> function) {
        return Functions.<A, A, R>memoize(function, a -> a, new HashMap<A, R>());
    }

    /** Remembers the result for each pair of arguments. */
    public static <A extends @Nullable Object, B extends @Nullable Object, R extends @Nullable Object>
            BiFunction<A, B, R> memoize(BiFunction<A, B, R> function) {
        requireNonNull(function);
        Function<Pair<A, B>, R> memo =
                Functions.<Pair<A, B>, R>memoize((Pair<A, B> both) -> function.apply(both.first(), both.second()));
        return (a, b) -> memo.apply(new Pair<A, B>(a, b));
    }

    /** Remembers results under a key, in a cache that may evict. The cache is used while synchronized on itself. */
    public static <A extends @Nullable Object, K extends @Nullable Object, R extends @Nullable Object>
            Function<A, R> memoize(Function<A, R> function, Function<? super A, ? extends K> key, Map<K, R> cache) {
        return new Memo<A, K, R>(function, key, cache);
    }

    /** Memoizes a function that is given its memoized self, as in {@code (fib, n) -> fib.apply(n - 1) + …}. */
    public static <A extends @Nullable Object, R extends @Nullable Object> Function<A, R> memoizeRecursive(
            BiFunction<Function<A, R>, A, R> function) {
        requireNonNull(function);
        return new Function<A, R>() {
            private final Function<A, R> memo = Functions.<A, R>memoize((A a) -> function.apply(this, a));

            @Override
            public R apply(A a) {
                return memo.apply(a);
            }
        };
    }
}
