package dev.spelunk.fun;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.data.Deep;
import dev.spelunk.fun.internal.calls.Arguments;
import dev.spelunk.fun.internal.calls.Invocation;
import dev.spelunk.fun.internal.ops.Batches;
import dev.spelunk.fun.internal.ops.Concatenated;
import dev.spelunk.fun.internal.ops.Counts;
import dev.spelunk.fun.internal.ops.Filter;
import dev.spelunk.fun.internal.ops.FlatMapped;
import dev.spelunk.fun.internal.ops.Flattened;
import dev.spelunk.fun.internal.ops.Gathered;
import dev.spelunk.fun.internal.ops.Mapped;
import dev.spelunk.fun.internal.ops.Merged;
import dev.spelunk.fun.internal.ops.Orders;
import dev.spelunk.fun.internal.ops.Running;
import dev.spelunk.fun.internal.ops.Sets;
import dev.spelunk.fun.internal.ops.Slices;
import dev.spelunk.fun.internal.ops.Take;
import dev.spelunk.fun.internal.ops.Zipped;
import dev.spelunk.fun.internal.sources.Deferred;
import dev.spelunk.fun.internal.sources.Elements;
import dev.spelunk.fun.internal.sources.FromIterable;
import dev.spelunk.fun.internal.sources.FromStream;
import dev.spelunk.fun.internal.sources.Generators;
import dev.spelunk.fun.internal.sources.OneShot;
import dev.spelunk.fun.internal.sources.Subscribed;
import dev.spelunk.fun.internal.sources.Using;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Flow;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.Gatherer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A lazy sequence. It may be endless, may hold nulls, and can be run again whenever its source can.
 *
 * <p>An operator reads nothing. A {@linkplain Terminals terminal operation} reads no more than it needs, and releases
 * what its chain opened whether it completes, stops early or throws. A sequence is immutable, so threads may share one;
 * each pass runs on the thread that starts it. Operators use constant memory unless they say what they hold.
 *
 * @param <T> the type of the elements
 */
public non-sealed interface Seq<T extends @Nullable Object> extends Terminals<T> {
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

    /** What is left in an iterator. A second pass throws {@code IllegalStateException}. */
    static <T extends @Nullable Object> Seq<T> from(Iterator<T> iterator) {
        return OneShot.of(requireNonNull(iterator));
    }

    /** The elements of a stream, which the first pass closes. A second throws {@code IllegalStateException}. */
    static <T extends @Nullable Object> Seq<T> from(Stream<T> stream) {
        return new FromStream<>(requireNonNull(stream));
    }

    /** The keys of a map with their values, as they are when the sequence runs. */
    static <K extends @Nullable Object, V extends @Nullable Object> Seq<Pair<K, V>> from(Map<K, V> map) {
        return from(map.entrySet()).map(entry -> new Pair<K, V>(entry.getKey(), entry.getValue()));
    }

    /** What a publisher sends. Each pass subscribes, requests and waits for one item at a time, and then cancels. */
    static <T> Seq<T> fromPublisher(Flow.Publisher<T> publisher) {
        requireNonNull(publisher);
        return () -> new Subscribed<>(publisher);
    }

    /** The numbers from {@code from} up to, but without, {@code to}. */
    static Seq<Integer> range(int from, int to) {
        return range(from, to, 1);
    }

    /** The numbers from {@code from} towards, but without, {@code to}. A negative step counts down. */
    static Seq<Integer> range(int from, int to, int step) {
        return IntSeq.range(from, to, step).boxed();
    }

    /** The function's results for 0 to {@code count - 1}. */
    static <T extends @Nullable Object> Seq<T> times(int count, IntFunction<? extends T> function) {
        Counts.require(count, 0, "count");
        return IntSeq.range(0, count).<T>mapToObj(function);
    }

    /** One value, without end. */
    static <T extends @Nullable Object> Seq<T> repeat(T value) {
        return Seq.<T>generate(() -> value);
    }

    /** The supplier's results, without end. */
    static <T extends @Nullable Object> Seq<T> generate(Supplier<? extends T> supplier) {
        return Generators.<T>generate(requireNonNull(supplier));
    }

    /** The seed, then {@code next} of the seed, then {@code next} of that, without end. */
    static <T extends @Nullable Object> Seq<T> iterate(T seed, UnaryOperator<T> next) {
        return Generators.iterate(seed, requireNonNull(next));
    }

    /** Grows from a state: each step gives an element and the next state, or else nothing, to end. */
    static <S extends @Nullable Object, T extends @Nullable Object> Seq<T> unfold(
            S seed, Function<? super S, Optional<Pair<T, S>>> step) {
        return Generators.<S, T>unfold(seed, requireNonNull(step));
    }

    /** The elements of an iterable that is made anew for each pass. It makes a one-pass source repeatable. */
    static <T extends @Nullable Object> Seq<T> defer(Supplier<? extends Iterable<T>> supplier) {
        return new Deferred<T>(requireNonNull(supplier));
    }

    /** What {@code read} returns, up to its first null, from a resource that each pass opens and closes. */
    static <R, T> Seq<T> using(
            Supplier<? extends R> open, Function<? super R, @Nullable T> read, Consumer<? super R> close) {
        return new Using<R, T>(requireNonNull(open), requireNonNull(read), requireNonNull(close));
    }

    // Transforming

    /** The result of {@code mapper} for each element. */
    default <R extends @Nullable Object> Seq<R> map(Function<? super T, ? extends R> mapper) {
        return new Mapped<T, R>(this, requireNonNull(mapper));
    }

    /** The result of {@code mapper} for each index, from 0, and its element. */
    default <R extends @Nullable Object> Seq<R> mapIndexed(BiFunction<Long, ? super T, ? extends R> mapper) {
        requireNonNull(mapper);
        return indexed().<R>map(pair -> mapper.apply(pair.first(), pair.second()));
    }

    /** Each index, from 0, with its element. */
    default Seq<Pair<Long, T>> indexed() {
        return Running.indexed(this);
    }

    /** An unboxed {@code int} for each element. */
    default IntSeq mapToInt(ToIntFunction<? super T> mapper) {
        return new IntSeq(
                sink -> forEachWhile(element -> sink.test(mapper.applyAsInt(element))), map(mapper::applyAsInt));
    }

    /** An unboxed {@code long} for each element. */
    default LongSeq mapToLong(ToLongFunction<? super T> mapper) {
        return new LongSeq(
                sink -> forEachWhile(element -> sink.test(mapper.applyAsLong(element))), map(mapper::applyAsLong));
    }

    /** The elements of each iterable that {@code mapper} gives. One is released before the next is opened. */
    default <R extends @Nullable Object> Seq<R> flatMap(Function<? super T, ? extends Iterable<? extends R>> mapper) {
        return new FlatMapped<T, R>(this, requireNonNull(mapper));
    }

    /**
     * Replaces nested collections, sequences and arrays by their elements, down to {@code depth} levels;
     * {@code Integer.MAX_VALUE} means all. One that contains itself throws {@code IllegalArgumentException}.
     */
    default Seq<@Nullable Object> flatten(int depth) {
        return new Flattened(this, depth);
    }

    /** What each element holds at this path, as {@link Deep#get} finds it, or null. */
    default Seq<@Nullable Object> pluck(@Nullable Object... path) {
        @Nullable Object[] keys = Arguments.copy(path);
        return this.<@Nullable Object>map(element -> Deep.get(element, keys).orElse(null));
    }

    /**
     * The result of the public method of this name, found by reflection, for each element; null for a null element. Where the type is known, {@link #map} with a method reference is checked and faster.
     */
    default Seq<@Nullable Object> invoke(String method, @Nullable Object... arguments) {
        return this.<@Nullable Object>map(new Invocation(method, Arguments.copy(arguments)));
    }

    /** The running results of a fold, one for each element. {@code initial} is not among them. */
    default <R extends @Nullable Object> Seq<R> scan(R initial, BiFunction<R, ? super T, R> combine) {
        return Running.<T, R>scan(this, initial, requireNonNull(combine));
    }

    /** The same elements, each shown to {@code action} as it passes. */
    default Seq<T> tap(Consumer<? super T> action) {
        requireNonNull(action);
        return this.<T>map(element -> {
            action.accept(element);
            return element;
        });
    }

    /** Applies a gatherer. An iterator holds all that the gatherer pushes for one element. */
    default <R extends @Nullable Object> Seq<R> gather(Gatherer<? super T, ?, R> gatherer) {
        return Gathered.of(this, requireNonNull(gatherer));
    }

    /** Applies an operator of your own to the whole sequence, without breaking the chain. */
    default <R extends @Nullable Object> R pipe(Function<? super Seq<T>, ? extends R> operator) {
        return operator.apply(this);
    }

    // Selecting

    /** The elements that pass {@code test}. */
    default Seq<T> filter(Predicate<? super T> test) {
        return new Filter<T>(this, requireNonNull(test), null);
    }

    /** The elements that pass a test of their index, from 0, and themselves. */
    default Seq<T> filterIndexed(BiPredicate<Long, ? super T> test) {
        requireNonNull(test);
        return indexed().filter(pair -> test.test(pair.first(), pair.second())).<T>map(Pair::second);
    }

    /** The elements that fail {@code test}. */
    default Seq<T> reject(Predicate<? super T> test) {
        return filter(test.negate());
    }

    /** The maps, rows and records that have each key of {@code example}, with an equal value. */
    default Seq<T> matching(Map<?, ?> example) {
        requireNonNull(example);
        return filter(element -> Deep.isMatch(element, example));
    }

    /** Leaves out null, false, zero, NaN and empty text. To leave out null alone, filter with {@code Objects::nonNull}. */
    default Seq<T> compact() {
        return reject(Sets::isBlank);
    }

    /** The first of each set of equal elements. It holds those that it has seen. */
    default Seq<T> distinct() {
        return distinctBy(element -> element);
    }

    /** The first element for each key. It holds the keys that it has seen. */
    default Seq<T> distinctBy(Function<? super T, ?> key) {
        return Sets.distinct(this, requireNonNull(key));
    }

    /** The distinct elements of this and then of {@code other}. */
    default Seq<T> union(Iterable<? extends T> other) {
        return concat(other).distinct();
    }

    /** The distinct elements that {@code other} has too. Each pass reads and holds {@code other} first. */
    default Seq<T> intersection(Iterable<?> other) {
        return Sets.byMembership(this, requireNonNull(other), true).distinct();
    }

    /** The elements that {@code other} lacks, repeats included. Each pass reads and holds {@code other} first. */
    default Seq<T> difference(Iterable<?> other) {
        return Sets.byMembership(this, requireNonNull(other), false);
    }

    /** The elements that equal none of the values. */
    default Seq<T> without(@Nullable Object... values) {
        return difference(Arrays.asList(Arguments.copy(values)));
    }

    // Slicing

    /** The first {@code count} elements. It never asks for one more. */
    default Seq<T> take(long count) {
        return new Take<>(this, count);
    }

    /** The elements before the first that fails {@code test}. */
    default Seq<T> takeWhile(Predicate<? super T> test) {
        return Slices.takeWhile(this, requireNonNull(test));
    }

    /** The elements up to and including the first that passes {@code test}. It never asks for one more. */
    default Seq<T> takeUntil(Predicate<? super T> test) {
        return Slices.takeUntil(this, requireNonNull(test));
    }

    /** The last {@code count} elements. It reads to the end first, and holds that many. */
    default Seq<T> takeLast(int count) {
        return Slices.takeLast(this, count);
    }

    /** All but the first {@code count} elements. */
    default Seq<T> drop(long count) {
        return Slices.drop(this, count);
    }

    /** The elements from the first that fails {@code test} on. */
    default Seq<T> dropWhile(Predicate<? super T> test) {
        return Slices.dropWhile(this, requireNonNull(test));
    }

    /** All but the last {@code count} elements. It reads that many ahead. */
    default Seq<T> dropLast(int count) {
        return Slices.dropLast(this, count);
    }

    /** The elements from index {@code from} up to, but without, index {@code to}. */
    default Seq<T> slice(long from, long to) {
        Counts.require(to, from, "the end of a slice");
        return drop(from).take(to - from);
    }

    // Grouping

    /** Lists of {@code size} elements in a row; the last may be shorter. */
    default Seq<List<T>> chunk(int size) {
        return Batches.chunk(this, size);
    }

    /** Every run of {@code size} neighbours. A shorter sequence has none. */
    default Seq<List<T>> windows(int size) {
        return windows(size, 1);
    }

    /** Full runs of {@code size} neighbours, each starting {@code step} elements after the one before. */
    default Seq<List<T>> windows(int size, int step) {
        return Batches.windows(this, size, step);
    }

    /**
     * The lists between markers, without the markers. Each comes as soon as its marker does, even if it is empty; what
     * follows the last marker comes unless it is empty.
     */
    default Seq<List<T>> split(Predicate<? super T> isMarker) {
        return Batches.split(this, requireNonNull(isMarker));
    }

    // Ordering: each pass reads and holds the whole source first.

    /** The elements in their natural order, which they must have, nulls last. It is stable, and holds them all. */
    default Seq<T> sorted() {
        return Orders.natural(this);
    }

    /** The elements in this order. It is stable, and holds them all. */
    default Seq<T> sorted(Comparator<? super T> order) {
        return Orders.sorted(this, requireNonNull(order));
    }

    /** The elements by a key that is computed once for each, null keys last. It is stable, and holds them all. */
    default <K extends Comparable<? super K>> Seq<T> sortBy(Function<? super T, ? extends @Nullable K> key) {
        return Orders.<T, K>byKey(this, requireNonNull(key));
    }

    /** The elements from last to first. It holds them all. */
    default Seq<T> reverse() {
        return Seq.<T>defer(() -> toList().reversed());
    }

    /** The elements in a random order, a new one for each pass. It holds them all. */
    default Seq<T> shuffle(RandomGenerator random) {
        return sample(Integer.MAX_VALUE, random);
    }

    /** At most {@code count} elements, chosen evenly and in a random order. It reads to the end, and holds that many. */
    default Seq<T> sample(int count, RandomGenerator random) {
        return Orders.sample(this, count, requireNonNull(random));
    }

    // Combining

    /** This and then {@code other}, which is opened only after this is released. */
    default Seq<T> concat(Iterable<? extends T> other) {
        return Concatenated.<T>of(this, requireNonNull(other));
    }

    /** This sequence over and over, with a new pass each time. It ends if a pass is empty. */
    default Seq<T> cycle() {
        return Concatenated.cycle(this);
    }

    /** Pairs with the elements of {@code other}, up to the end of the shorter. */
    default <U extends @Nullable Object> Seq<Pair<T, U>> zip(Iterable<U> other) {
        return this.<U, Pair<T, U>>zipWith(other, Pair::new);
    }

    /** Triples with the elements of two others, up to the end of the shortest. */
    default <U extends @Nullable Object, V extends @Nullable Object> Seq<Triple<T, U, V>> zip(
            Iterable<U> second, Iterable<V> third) {
        return zip(second)
                .<V, Triple<T, U, V>>zipWith(
                        third, (pair, last) -> new Triple<T, U, V>(pair.first(), pair.second(), last));
    }

    /** Combines each element with that of {@code other} at the same index, up to the end of the shorter. */
    default <U extends @Nullable Object, R extends @Nullable Object> Seq<R> zipWith(
            Iterable<U> other, BiFunction<? super T, ? super U, ? extends R> combine) {
        return Zipped.<T, U, R>two(this, from(other), requireNonNull(combine));
    }

    /** For each index a list of the sources' elements, up to the end of the shortest. It transposes a table. */
    static <T extends @Nullable Object> Seq<List<T>> zipAll(List<? extends Iterable<? extends T>> sources) {
        return Zipped.<T>all(sources);
    }

    /** One element of each source in turn, going on with the rest when one ends. */
    static <T extends @Nullable Object> Seq<T> interleave(List<? extends Iterable<? extends T>> sources) {
        return Merged.<T>inTurn(sources);
    }

    /** Merges sources that are each in this order. Of equal elements, the earlier source's comes first. */
    static <T extends @Nullable Object> Seq<T> mergeSorted(
            List<? extends Iterable<? extends T>> sources, Comparator<? super T> order) {
        return Merged.<T>inOrder(sources, requireNonNull(order));
    }

    /** Runs the pairs once, and gives a list of their first and a list of their second values. */
    static <A extends @Nullable Object, B extends @Nullable Object> Pair<List<A>, List<B>> unzip(
            Iterable<Pair<A, B>> pairs) {
        Seq<Pair<A, B>> held = from(from(pairs).toList());
        return new Pair<>(
                held.<A>map(Pair::first).toList(), held.<B>map(Pair::second).toList());
    }
}
