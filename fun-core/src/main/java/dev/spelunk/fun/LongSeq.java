package dev.spelunk.fun;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.internal.ops.Quota;
import dev.spelunk.fun.internal.sources.Generators;
import dev.spelunk.fun.internal.sources.PushOrPull;
import java.util.LongSummaryStatistics;
import java.util.function.LongBinaryOperator;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;
import java.util.function.LongPredicate;
import java.util.function.LongToIntFunction;
import java.util.function.LongUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A lazy sequence of unboxed {@code long}s, for hot loops. The rules of {@link Seq} hold; {@link #boxed()} reaches the
 * rest of its operators, and {@link Seq#mapToLong} comes back.
 */
public final class LongSeq {
    private final Predicate<LongPredicate> push;
    private final Seq<Long> pull;

    LongSeq(Predicate<LongPredicate> push, Seq<Long> pull) {
        this.push = push;
        this.pull = pull;
    }

    /** A copy of the given values. */
    public static LongSeq of(long... values) {
        long[] copy = values.clone();
        return IntSeq.range(0, copy.length).mapToLong(index -> copy[index]);
    }

    /** The numbers from {@code from} up to, but without, {@code to}. */
    public static LongSeq range(long from, long to) {
        return range(from, to, 1);
    }

    /** The numbers from {@code from} towards, but without, {@code to}. A negative step counts down. */
    public static LongSeq range(long from, long to, long step) {
        long steps = Generators.steps(from, to, step);
        return new LongSeq(
                sink -> {
                    long value = from;
                    for (long left = steps; left != 0; left--, value += step) {
                        if (!sink.test(value)) {
                            return false;
                        }
                    }
                    return true;
                },
                Generators.range(from, to, step));
    }

    /** The values that pass {@code test}. */
    public LongSeq filter(LongPredicate test) {
        return new LongSeq(sink -> push.test(value -> !test.test(value) || sink.test(value)), pull.filter(test::test));
    }

    /** The result of {@code mapper} for each value. */
    public LongSeq map(LongUnaryOperator mapper) {
        return new LongSeq(
                sink -> push.test(value -> sink.test(mapper.applyAsLong(value))), pull.map(mapper::applyAsLong));
    }

    /** An {@code int} for each value. */
    public IntSeq mapToInt(LongToIntFunction mapper) {
        return new IntSeq(
                sink -> push.test(value -> sink.test(mapper.applyAsInt(value))), pull.map(mapper::applyAsInt));
    }

    /** An object for each value. */
    public <R extends @Nullable Object> Seq<R> mapToObj(LongFunction<? extends R> mapper) {
        return new PushOrPull<R>(
                sink -> push.test(value -> sink.test(mapper.apply(value))), pull.<R>map(mapper::apply));
    }

    /** The values of each sequence that {@code mapper} gives. */
    public LongSeq flatMap(LongFunction<LongSeq> mapper) {
        requireNonNull(mapper);
        return new LongSeq(
                sink -> push.test(value -> mapper.apply(value).push.test(sink)),
                pull.flatMap(value -> mapper.apply(value).pull));
    }

    /** The first {@code count} values. It never asks for one more. */
    public LongSeq take(long count) {
        return new LongSeq(
                sink -> {
                    Quota quota = new Quota(count);
                    return count == 0 || push.test(value -> quota.spend(sink.test(value))) || quota.wanted();
                },
                pull.take(count));
    }

    /** All but the first {@code count} values. */
    public LongSeq drop(long count) {
        return new LongSeq(
                sink -> {
                    long[] seen = {0};
                    return push.test(value -> seen[0]++ < count || sink.test(value));
                },
                pull.drop(count));
    }

    /** The same values as objects. */
    public Seq<Long> boxed() {
        return mapToObj(value -> value);
    }

    /** Hands values to {@code sink} until it returns false. Returns true if the end was reached. */
    public boolean forEachWhile(LongPredicate sink) {
        return push.test(requireNonNull(sink));
    }

    /** Hands each value to {@code action}. */
    public void forEach(LongConsumer action) {
        requireNonNull(action);
        forEachWhile(value -> {
            action.accept(value);
            return true;
        });
    }

    /** Folds the values from the left, starting with {@code initial}. */
    public long reduce(long initial, LongBinaryOperator combine) {
        requireNonNull(combine);
        long[] result = {initial};
        forEach(value -> result[0] = combine.applyAsLong(result[0], value));
        return result[0];
    }

    /** The sum. An overflow throws {@code ArithmeticException}. */
    public long sum() {
        long[] sum = {0};
        forEachWhile(value -> {
            sum[0] = Math.addExact(sum[0], value);
            return true;
        });
        return sum[0];
    }

    /** The number of values. */
    public long count() {
        return map(_ -> 1).sum();
    }

    /** The count, sum, least, greatest and average, from one pass. */
    public LongSummaryStatistics statistics() {
        var statistics = new LongSummaryStatistics();
        forEach(statistics);
        return statistics;
    }

    /** The values as a new array. */
    public long[] toArray() {
        LongStream.Builder values = LongStream.builder();
        forEach(values);
        return values.build().toArray();
    }
}
