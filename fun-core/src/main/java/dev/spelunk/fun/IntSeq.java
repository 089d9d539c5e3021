package dev.spelunk.fun;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.internal.ops.Quota;
import dev.spelunk.fun.internal.sources.Generators;
import dev.spelunk.fun.internal.sources.PushOrPull;
import java.util.IntSummaryStatistics;
import java.util.function.IntBinaryOperator;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToLongFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A lazy sequence of unboxed {@code int}s, for hot loops. The rules of {@link Seq} hold; {@link #boxed()} reaches the
 * rest of its operators, and {@link Seq#mapToInt} comes back.
 */
public final class IntSeq {
    private final Predicate<IntPredicate> push;
    // The same elements for pulling, where the cost of a box is lost among the calls.
    private final Seq<Integer> pull;

    IntSeq(Predicate<IntPredicate> push, Seq<Integer> pull) {
        this.push = push;
        this.pull = pull;
    }

    /** A copy of the given values. */
    public static IntSeq of(int... values) {
        int[] copy = values.clone();
        return range(0, copy.length).map(index -> copy[index]);
    }

    /** The numbers from {@code from} up to, but without, {@code to}. */
    public static IntSeq range(int from, int to) {
        return new IntSeq(
                sink -> {
                    for (int value = from; value < to; value++) {
                        if (!sink.test(value)) {
                            return false;
                        }
                    }
                    return true;
                },
                Generators.range(from, to, 1).map(Long::intValue));
    }

    /** The numbers from {@code from} towards, but without, {@code to}. A negative step counts down. */
    public static IntSeq range(int from, int to, int step) {
        return step == 1 ? range(from, to) : LongSeq.range(from, to, step).mapToInt(value -> (int) value);
    }

    /** The values that pass {@code test}. */
    public IntSeq filter(IntPredicate test) {
        return new IntSeq(sink -> push.test(value -> !test.test(value) || sink.test(value)), pull.filter(test::test));
    }

    /** The result of {@code mapper} for each value. */
    public IntSeq map(IntUnaryOperator mapper) {
        return new IntSeq(
                sink -> push.test(value -> sink.test(mapper.applyAsInt(value))), pull.map(mapper::applyAsInt));
    }

    /** A {@code long} for each value. */
    public LongSeq mapToLong(IntToLongFunction mapper) {
        return new LongSeq(
                sink -> push.test(value -> sink.test(mapper.applyAsLong(value))), pull.map(mapper::applyAsLong));
    }

    /** An object for each value. */
    public <R extends @Nullable Object> Seq<R> mapToObj(IntFunction<? extends R> mapper) {
        return new PushOrPull<R>(
                sink -> push.test(value -> sink.test(mapper.apply(value))), pull.<R>map(mapper::apply));
    }

    /** The values of each sequence that {@code mapper} gives. */
    public IntSeq flatMap(IntFunction<IntSeq> mapper) {
        requireNonNull(mapper);
        return new IntSeq(
                sink -> push.test(value -> mapper.apply(value).push.test(sink)),
                pull.flatMap(value -> mapper.apply(value).pull));
    }

    /** The first {@code count} values. It never asks for one more. */
    public IntSeq take(long count) {
        return new IntSeq(
                sink -> {
                    Quota quota = new Quota(count);
                    return count == 0 || push.test(value -> quota.spend(sink.test(value))) || quota.wanted();
                },
                pull.take(count));
    }

    /** All but the first {@code count} values. */
    public IntSeq drop(long count) {
        return new IntSeq(
                sink -> {
                    long[] seen = {0};
                    return push.test(value -> seen[0]++ < count || sink.test(value));
                },
                pull.drop(count));
    }

    /** The same values as objects. */
    public Seq<Integer> boxed() {
        return mapToObj(value -> value);
    }

    /** Hands values to {@code sink} until it returns false. Returns true if the end was reached. */
    public boolean forEachWhile(IntPredicate sink) {
        return push.test(requireNonNull(sink));
    }

    /** Hands each value to {@code action}. */
    public void forEach(IntConsumer action) {
        requireNonNull(action);
        forEachWhile(value -> {
            action.accept(value);
            return true;
        });
    }

    /** Folds the values from the left, starting with {@code initial}. */
    public int reduce(int initial, IntBinaryOperator combine) {
        requireNonNull(combine);
        int[] result = {initial};
        forEach(value -> result[0] = combine.applyAsInt(result[0], value));
        return result[0];
    }

    /** The sum, as a {@code long} so that it does not wrap around. */
    public long sum() {
        long[] sum = {0};
        forEachWhile(value -> {
            sum[0] += value;
            return true;
        });
        return sum[0];
    }

    /** The number of values. */
    public long count() {
        return map(_ -> 1).sum();
    }

    /** The count, sum, least, greatest and average, from one pass. */
    public IntSummaryStatistics statistics() {
        var statistics = new IntSummaryStatistics();
        forEach(statistics);
        return statistics;
    }

    /** The values as a new array. */
    public int[] toArray() {
        IntStream.Builder values = IntStream.builder();
        forEach(values);
        return values.build().toArray();
    }
}
