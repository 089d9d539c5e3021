package dev.spelunk.fun.internal.ops;

import dev.spelunk.fun.Seq;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Operators that have to see every element before they give the first. */
public final class Orders {
    private Orders() {}

    @SuppressWarnings("unchecked") // as with Stream.sorted, the cast is checked when the sequence runs
    public static <T extends @Nullable Object> Seq<T> natural(Seq<T> source) {
        return Orders.<T, Comparable<Object>>byKey(source, element -> (Comparable<Object>) element);
    }

    public static <T extends @Nullable Object> Seq<T> sorted(Seq<T> source, Comparator<? super T> order) {
        return Seq.<T>defer(() -> {
            List<T> all = new ArrayList<>();
            source.forEachWhile(all::add);
            all.sort(order);
            return all;
        });
    }

    public static <T extends @Nullable Object, K extends Comparable<? super K>> Seq<T> byKey(
            Seq<T> source, Function<? super T, ? extends @Nullable K> key) {
        record Keyed<K, T extends @Nullable Object>(
                @Nullable K key, T element) {}

        return source.map(element -> new Keyed<K, T>(key.apply(element), element))
                .sorted((a, b) -> a.key() == null || b.key() == null
                        ? Boolean.compare(a.key() == null, b.key() == null)
                        : a.key().compareTo(b.key()))
                .<T>map(Keyed::element);
    }

    /** Reservoir sampling: the n-th element takes one of the places with a chance of count in n. */
    public static <T extends @Nullable Object> Seq<T> sample(Seq<T> source, int count, RandomGenerator random) {
        Counts.require(count, 0, "count");
        return count == 0
                ? source.take(0)
                : Seq.<T>defer(() -> {
                    List<T> kept = new ArrayList<>();
                    source.forEachIndexed((index, element) -> {
                        long place = index < count ? index : random.nextLong(index + 1);
                        if (index < count) {
                            kept.add(element);
                        } else if (place < count) {
                            kept.set((int) place, element);
                        }
                    });
                    Collections.shuffle(kept, random);
                    return kept;
                });
    }
}
