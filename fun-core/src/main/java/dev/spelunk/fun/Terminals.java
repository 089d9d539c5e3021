package dev.spelunk.fun;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.internal.ops.Counts;
import dev.spelunk.fun.internal.terminals.Collecting;
import dev.spelunk.fun.internal.terminals.Folds;
import dev.spelunk.fun.internal.terminals.Publication;
import dev.spelunk.fun.internal.terminals.PullIterator;
import dev.spelunk.fun.internal.terminals.Search;
import dev.spelunk.fun.internal.terminals.Tables;
import dev.spelunk.fun.internal.terminals.ToStream;
import dev.spelunk.fun.internal.terminals.Top;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.Spliterator;
import java.util.StringJoiner;
import java.util.concurrent.Flow;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.Collector;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The operations that run a {@link Seq}, on the calling thread. Each reads no more than it needs, blocks while the
 * source does, and releases what the chain opened whether it completes, stops early or throws.
 *
 * <p>Collections that come back are unmodifiable, may hold null, and are in order of first appearance. An
 * {@code Optional} is empty for a null element too.
 *
 * @param <T> the type of the elements
 */
public sealed interface Terminals<T extends @Nullable Object> extends Iterable<T> permits Seq {
    /** Starts one pass, which the caller closes. This is all that a sequence of your own has to provide. */
    Source<T> open();

    /**
     * Hands elements to {@code sink} until it returns false. Every terminal operation is built on this one.
     *
     * @return true if the end was reached, false if the sink stopped
     */
    default boolean forEachWhile(Predicate<? super T> sink) {
        requireNonNull(sink);
        try (Source<T> source = open()) {
            return source.forEachWhile(sink);
        }
    }

    @Override
    default void forEach(Consumer<? super T> action) {
        requireNonNull(action);
        forEachWhile(element -> {
            action.accept(element);
            return true;
        });
    }

    /** Hands each index, from 0, and its element to {@code action}. */
    default void forEachIndexed(BiConsumer<Long, ? super T> action) {
        requireNonNull(action);
        long[] index = {0};
        forEach(element -> action.accept(index[0]++, element));
    }

    // Folding

    /** Folds the elements from the left, starting with {@code initial}. */
    default <R extends @Nullable Object> R reduce(R initial, BiFunction<R, ? super T, R> combine) {
        return Folds.<T, R>left(this, initial, requireNonNull(combine));
    }

    /** Folds the elements from the left, starting with the first. */
    default Optional<T> reduce(BinaryOperator<T> combine) {
        return Folds.fromFirst(this, requireNonNull(combine));
    }

    /** Folds the elements from the right, starting with {@code initial}. It holds them all. */
    default <R extends @Nullable Object> R reduceRight(R initial, BiFunction<R, ? super T, R> combine) {
        return Seq.from(toList().reversed()).reduce(initial, combine);
    }

    /** The number of elements. */
    default long count() {
        long[] count = {0};
        forEachWhile(_ -> ++count[0] > 0);
        return count[0];
    }

    /** The sum of a whole number for each element. An overflow throws {@code ArithmeticException}. */
    default long sum(ToLongFunction<? super T> value) {
        return Folds.sum(this, requireNonNull(value));
    }

    /** The sum of a fraction for each element, with compensation for rounding. */
    default double sumDouble(ToDoubleFunction<? super T> value) {
        requireNonNull(value);
        DoubleSummaryStatistics sum = new DoubleSummaryStatistics();
        forEach(element -> sum.accept(value.applyAsDouble(element)));
        return sum.getSum();
    }

    /** The first of the least elements. */
    default Optional<T> min(Comparator<? super T> order) {
        return max(order.reversed());
    }

    /** The first of the greatest elements. */
    default Optional<T> max(Comparator<? super T> order) {
        requireNonNull(order);
        return reduce((best, next) -> order.compare(next, best) > 0 ? next : best);
    }

    /** The first element with the least key. Elements with a null key are left out. */
    default <K extends Comparable<? super K>> Optional<T> minBy(Function<? super T, ? extends @Nullable K> key) {
        return Folds.<T, K>best(this, requireNonNull(key), Comparator.<K>reverseOrder());
    }

    /** The first element with the greatest key. Elements with a null key are left out. */
    default <K extends Comparable<? super K>> Optional<T> maxBy(Function<? super T, ? extends @Nullable K> key) {
        return Folds.<T, K>best(this, requireNonNull(key), Comparator.<K>naturalOrder());
    }

    /** The {@code count} greatest elements, greatest first. Memory is in proportion to that, and ties keep their order. */
    default List<T> top(int count, Comparator<? super T> order) {
        return Top.of(this, count, requireNonNull(order));
    }

    // Searching

    /** The first element. */
    default Optional<T> first() {
        return find(_ -> true);
    }

    /** The last element. */
    default Optional<T> last() {
        return findLast(_ -> true);
    }

    /** The element at an index, from 0. */
    default Optional<T> nth(long index) {
        Counts.require(index, 0, "index");
        long[] at = {0};
        return find(_ -> at[0]++ == index);
    }

    /** The first element that passes {@code test}. */
    default Optional<T> find(Predicate<? super T> test) {
        return Search.first(this, test).element();
    }

    /** The last element that passes {@code test}. */
    default Optional<T> findLast(Predicate<? super T> test) {
        return Search.last(this, test).element();
    }

    /** The index of the first element that passes {@code test}, or -1. */
    default long findIndex(Predicate<? super T> test) {
        return Search.first(this, test).index();
    }

    /** The index of the last element that passes {@code test}, or -1. */
    default long findLastIndex(Predicate<? super T> test) {
        return Search.last(this, test).index();
    }

    /** The index of the first element that equals {@code value}, or -1. */
    default long indexOf(@Nullable Object value) {
        return findIndex(element -> Objects.equals(value, element));
    }

    /** The index of the last element that equals {@code value}, or -1. */
    default long lastIndexOf(@Nullable Object value) {
        return findLastIndex(element -> Objects.equals(value, element));
    }

    /** The lowest index at which {@code value} fits into elements that are in this order. An array or list is bisected. */
    default long sortedIndex(T value, Comparator<? super T> order) {
        return Search.sortedIndex(this, value, requireNonNull(order));
    }

    /** Whether all elements pass {@code test}; true if there are none. */
    default boolean every(Predicate<? super T> test) {
        return forEachWhile(requireNonNull(test));
    }

    /** Whether any element passes {@code test}. */
    default boolean some(Predicate<? super T> test) {
        return !forEachWhile(test.negate());
    }

    /** Whether any element equals {@code value}. */
    default boolean contains(@Nullable Object value) {
        return indexOf(value) >= 0;
    }

    /** Whether there is no element. It reads at most one. */
    default boolean isEmpty() {
        return forEachWhile(_ -> false);
    }

    // Collecting

    /** The elements as a list. */
    default List<T> toList() {
        List<T> list = new ArrayList<>();
        forEachWhile(list::add);
        return Collections.unmodifiableList(list);
    }

    /** The distinct elements. */
    default Set<T> toSet() {
        Set<T> set = new LinkedHashSet<>();
        forEach(set::add);
        return Collections.unmodifiableSet(set);
    }

    /** A key and a value for each element. Of those with the same key, the last wins. */
    default <K extends @Nullable Object, V extends @Nullable Object> Map<K, V> toMap(
            Function<? super T, ? extends K> key, Function<? super T, ? extends V> value) {
        return Tables.<T, K, V>map(this, requireNonNull(key), requireNonNull(value));
    }

    /** The elements by their keys. Of those with the same key, the last wins. */
    default <K extends @Nullable Object> Map<K, T> indexBy(Function<? super T, ? extends K> key) {
        return this.<K, T>toMap(key, element -> element);
    }

    /** The elements that have each key. */
    default <K extends @Nullable Object> Map<K, List<T>> groupBy(Function<? super T, ? extends K> key) {
        return Tables.<T, K>groups(this, requireNonNull(key));
    }

    /** How many elements have each key. */
    default <K extends @Nullable Object> Map<K, Long> countBy(Function<? super T, ? extends K> key) {
        return Tables.<T, K>counts(this, requireNonNull(key));
    }

    /** The elements that pass {@code test}, and those that fail it. */
    default Pair<List<T>, List<T>> partition(Predicate<? super T> test) {
        Map<Boolean, List<T>> groups = groupBy(test::test);
        return new Pair<>(groups.getOrDefault(true, List.of()), groups.getOrDefault(false, List.of()));
    }

    /** The elements as text, with {@code separator} between them. */
    default String join(CharSequence separator) {
        StringJoiner text = new StringJoiner(separator);
        forEach(element -> text.add(String.valueOf(element)));
        return text.toString();
    }

    /** The result of any collector. */
    default <R extends @Nullable Object> R collect(Collector<? super T, ?, R> collector) {
        Collecting<T, R> run = Collecting.<T, R>start(collector);
        forEach(run.add());
        return run.finish().get();
    }

    /** Feeds two collectors from one pass, and gives both results. */
    default <A extends @Nullable Object, B extends @Nullable Object> Pair<A, B> tee(
            Collector<? super T, ?, A> first, Collector<? super T, ?, B> second) {
        Collecting<T, A> a = Collecting.<T, A>start(first);
        Collecting<T, B> b = Collecting.<T, B>start(second);
        forEach(a.add().andThen(b.add()));
        return new Pair<A, B>(a.finish().get(), b.finish().get());
    }

    /** Feeds any number of consumers from one pass. Each element goes to all of them, in order, before the next is read. */
    default void tee(List<? extends Consumer<? super T>> consumers) {
        List<Consumer<? super T>> all = List.copyOf(consumers);
        forEach(element -> all.forEach(consumer -> consumer.accept(element)));
    }

    // Bridges

    @Override
    default SeqIterator<T> iterator() {
        return new PullIterator<>(this);
    }

    /** The elements as a stream. Close it if it may stop early, so that the source is released at once. */
    default Stream<T> stream() {
        return ToStream.of(iterator());
    }

    /** An ordered spliterator. One that is abandoned is released as an {@link #iterator()} is. */
    @Override
    default Spliterator<T> spliterator() {
        return new ToStream<T>(iterator());
    }

    /**
     * A publisher that runs a pass for each subscriber, on a virtual thread. It opens the source at once, and
     * reads only what was requested, so the end is signalled once there is demand beyond the last element. Cancelling interrupts a read that waits, and
     * releases the source. A null element is signalled as a {@code NullPointerException}.
     */
    default Flow.Publisher<T> publisher() {
        return subscriber -> Publication.<T>start(this, subscriber);
    }
}
