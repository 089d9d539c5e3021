package dev.spelunk.fun;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.ops.Elements;
import dev.spelunk.fun.ops.Filter;
import dev.spelunk.fun.ops.FromIterable;
import dev.spelunk.fun.ops.Mapped;
import dev.spelunk.fun.ops.PullIterator;
import dev.spelunk.fun.ops.Take;
import dev.spelunk.fun.ops.Top;
import dev.spelunk.fun.ops.Using;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * A lazy sequence. It may be endless, may hold nulls, and can be run again whenever its source can.
 *
 * <p>An operator reads nothing. A terminal operation reads no more than it needs, and releases what its chain opened
 * whether it completes, stops early or throws.
 *
 * @param <T> the type of the elements
 */
public interface Seq<T extends @Nullable Object> extends Iterable<T> {
    /** Starts one pass, which the caller closes. This is all that a sequence of your own has to provide. */
    Source<T> open();

    /**
     * Hands elements to {@code sink} until it returns false. Every terminal operation is built on this one.
     *
     * @return true if the end was reached, false if the sink stopped
     */
    default boolean forEachWhile(Predicate<? super T> sink) {
        try (Source<T> source = open()) {
            return source.forEachWhile(sink);
        }
    }

    // Sources

    /** The given values. */
    @SafeVarargs
    @SuppressWarnings("varargs")
    static <T extends @Nullable Object> Seq<T> of(T... values) {
        return new Elements<>(values.clone());
    }

    /** The elements of an iterable, as they are when the sequence runs. */
    static <T extends @Nullable Object> Seq<T> from(Iterable<T> iterable) {
        return iterable instanceof Seq<T> seq ? seq : new FromIterable<>(requireNonNull(iterable));
    }

    /** What {@code read} returns, up to its first null, from a resource that each pass opens and closes. */
    static <R, T> Seq<T> using(
            Supplier<? extends R> open, Function<? super R, @Nullable T> read, Consumer<? super R> close) {
        return new Using<R, T>(requireNonNull(open), requireNonNull(read), requireNonNull(close));
    }

    // Operators

    /** The elements that pass {@code test}. */
    default Seq<T> filter(Predicate<? super T> test) {
        return new Filter<>(this, requireNonNull(test));
    }

    /** The result of {@code mapper} for each element. */
    default <R extends @Nullable Object> Seq<R> map(Function<? super T, ? extends R> mapper) {
        return new Mapped<T, R>(this, requireNonNull(mapper));
    }

    /** The first {@code count} elements. It never asks for one more. */
    default Seq<T> take(long count) {
        return new Take<>(this, count);
    }

    // Terminals

    @Override
    default void forEach(Consumer<? super T> action) {
        requireNonNull(action);
        forEachWhile(element -> {
            action.accept(element);
            return true;
        });
    }

    /** Folds the elements from the left, starting with {@code initial}. */
    default <R extends @Nullable Object> R reduce(R initial, BiFunction<R, ? super T, R> combine) {
        var fold = new Predicate<T>() {
            R result = initial;

            @Override
            public boolean test(T element) {
                result = combine.apply(result, element);
                return true;
            }
        };
        forEachWhile(fold);
        return fold.result;
    }

    /** The number of elements. */
    default long count() {
        long[] count = {0};
        forEach(_ -> count[0]++);
        return count[0];
    }

    /** The first element; empty if there is none, or if it is null. */
    @SuppressWarnings("NullAway") // ofNullable removes the nullness of T
    default Optional<T> first() {
        List<T> head = take(1).toList();
        return head.isEmpty() ? Optional.empty() : Optional.ofNullable(head.getFirst());
    }

    /** The {@code count} greatest elements, greatest first. Only that many are held, and ties keep their order. */
    default List<T> top(int count, Comparator<? super T> order) {
        return Top.of(this, count, requireNonNull(order));
    }

    /** How many elements have each key, in order of first appearance. */
    default <K extends @Nullable Object> Map<K, Long> countBy(Function<? super T, ? extends K> key) {
        Map<K, Long> counts = new LinkedHashMap<>();
        forEach(element -> counts.merge(key.apply(element), 1L, Long::sum));
        return Collections.unmodifiableMap(counts);
    }

    /** The elements as an unmodifiable list. */
    default List<T> toList() {
        List<T> list = new ArrayList<>();
        forEach(list::add);
        return Collections.unmodifiableList(list);
    }

    // Bridges

    @Override
    default SeqIterator<T> iterator() {
        return new PullIterator<>(this);
    }

    /** The elements as a stream. Close it if it may stop early, so that the source is released at once. */
    default Stream<T> stream() {
        SeqIterator<T> iterator = iterator();
        return StreamSupport.stream(Spliterators.spliteratorUnknownSize(iterator, Spliterator.ORDERED), false)
                .onClose(iterator::close);
    }
}
