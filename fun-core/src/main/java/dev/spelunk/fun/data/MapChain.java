package dev.spelunk.fun.data;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Pair;
import dev.spelunk.fun.Seq;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Fluent operations on a map. Each comes in two forms: the plain one leaves the map alone and goes on with a copy, in
 * the same order; the {@code InPlace} one changes the wrapped map, or leaves it as it was if a function throws.
 *
 * <p>Null keys and values are kept. A chain is as safe for threads as its map.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class MapChain<K extends @Nullable Object, V extends @Nullable Object> {
    private final Map<K, V> map;

    private MapChain(Map<K, V> map) {
        this.map = map;
    }

    /** A chain on this very map. */
    public static <K extends @Nullable Object, V extends @Nullable Object> MapChain<K, V> of(Map<K, V> map) {
        return new MapChain<K, V>(requireNonNull(map));
    }

    /** A chain on a new, empty map. */
    public static <K extends @Nullable Object, V extends @Nullable Object> MapChain<K, V> empty() {
        return new MapChain<K, V>(new LinkedHashMap<K, V>());
    }

    /** The map itself, which ends the chain. */
    public Map<K, V> toMap() {
        return map;
    }

    /** The keys. */
    public Seq<K> keys() {
        return Seq.from(map.keySet());
    }

    /** The values. */
    public Seq<V> values() {
        return Seq.from(map.values());
    }

    /** The keys with their values. */
    public Seq<Pair<K, V>> pairs() {
        return Seq.from(map);
    }

    /** The first key that passes a test of it and its value. */
    @SuppressWarnings("NullAway") // a null key gives an empty Optional
    public Optional<K> findKey(BiPredicate<? super K, ? super V> test) {
        requireNonNull(test);
        return pairs().find(pair -> test.test(pair.first(), pair.second())).map(Pair::first);
    }

    /** A new key and value for each entry. Of those with the same key, the last wins. */
    public <L extends @Nullable Object, W extends @Nullable Object> MapChain<L, W> map(
            BiFunction<? super K, ? super V, Pair<L, W>> mapper) {
        requireNonNull(mapper);
        MapChain<L, W> result = MapChain.<L, W>empty();
        map.forEach((key, value) -> {
            Pair<L, W> entry = mapper.apply(key, value);
            result.map.put(entry.first(), entry.second());
        });
        return result;
    }

    /** {@link #map}, in place. */
    public MapChain<K, V> mapInPlace(BiFunction<? super K, ? super V, Pair<K, V>> mapper) {
        return become(this.<K, V>map(mapper));
    }

    /** A new value for each entry. */
    public <W extends @Nullable Object> MapChain<K, W> mapValues(BiFunction<? super K, ? super V, ? extends W> mapper) {
        requireNonNull(mapper);
        return this.<K, W>map((key, value) -> new Pair<K, W>(key, mapper.apply(key, value)));
    }

    /** {@link #mapValues}, in place. */
    public MapChain<K, V> mapValuesInPlace(BiFunction<? super K, ? super V, ? extends V> mapper) {
        return become(this.<V>mapValues(mapper));
    }

    /** Swaps keys and values. Of keys with the same value, the last wins. */
    public MapChain<V, K> invert() {
        return this.<V, K>map((key, value) -> new Pair<V, K>(value, key));
    }

    /** The entries that pass {@code test}. */
    public MapChain<K, V> filter(BiPredicate<? super K, ? super V> test) {
        requireNonNull(test);
        MapChain<K, V> result = copy();
        result.map.entrySet().removeIf(entry -> !test.test(entry.getKey(), entry.getValue()));
        return result;
    }

    /** {@link #filter}, in place. */
    public MapChain<K, V> filterInPlace(BiPredicate<? super K, ? super V> test) {
        return become(filter(test));
    }

    /** The entries that fail {@code test}. */
    public MapChain<K, V> reject(BiPredicate<? super K, ? super V> test) {
        return filter(test.negate());
    }

    /** {@link #reject}, in place. */
    public MapChain<K, V> rejectInPlace(BiPredicate<? super K, ? super V> test) {
        return become(reject(test));
    }

    /** The entries with these keys. */
    public MapChain<K, V> pick(Collection<? extends K> keys) {
        Set<K> wanted = new HashSet<K>(keys);
        return filter((key, _) -> wanted.contains(key));
    }

    /** {@link #pick}, in place. */
    public MapChain<K, V> pickInPlace(Collection<? extends K> keys) {
        return become(pick(keys));
    }

    /** The entries without these keys. */
    public MapChain<K, V> omit(Collection<? extends K> keys) {
        MapChain<K, V> result = copy();
        keys.forEach(result.map::remove);
        return result;
    }

    /** {@link #omit}, in place. */
    public MapChain<K, V> omitInPlace(Collection<? extends K> keys) {
        return become(omit(keys));
    }

    /**
     * Gives the keys of {@code names} their new names.
     *
     * @throws IllegalArgumentException if two entries would have the same key
     */
    public MapChain<K, V> rename(Map<? extends K, ? extends K> names) {
        Map<K, K> renamed = new HashMap<K, K>(names);
        MapChain<K, V> result = MapChain.<K, V>empty();
        map.forEach((key, value) -> result.putNew(renamed.getOrDefault(key, key), value));
        return result;
    }

    /** {@link #rename}, in place. */
    public MapChain<K, V> renameInPlace(Map<? extends K, ? extends K> names) {
        return become(rename(names));
    }

    /** Adds the entries of {@code other}, whose values win. */
    public MapChain<K, V> merge(Map<? extends K, ? extends V> other) {
        return copy().mergeInPlace(other);
    }

    /** {@link #merge}, in place. */
    public MapChain<K, V> mergeInPlace(Map<? extends K, ? extends V> other) {
        map.putAll(other);
        return this;
    }

    /** Adds the entries of {@code other} whose keys are missing here, or have a null value. */
    public MapChain<K, V> defaults(Map<? extends K, ? extends V> other) {
        return copy().defaultsInPlace(other);
    }

    /** {@link #defaults}, in place. */
    public MapChain<K, V> defaultsInPlace(Map<? extends K, ? extends V> other) {
        other.forEach(map::putIfAbsent);
        return this;
    }

    /**
     * Adds the entries of another chain, and refuses to overwrite. To add only some, or under other names, call
     * {@link #pick}, {@link #omit} or {@link #rename} on that chain.
     *
     * @throws IllegalArgumentException if a key is here already
     */
    public MapChain<K, V> patch(MapChain<? extends K, ? extends V> other) {
        MapChain<K, V> result = copy();
        other.map.forEach(result::putNew);
        return result;
    }

    /** {@link #patch}, in place. After a collision nothing has changed. */
    public MapChain<K, V> patchInPlace(MapChain<? extends K, ? extends V> other) {
        return become(patch(other));
    }

    @Override
    public String toString() {
        return map.toString();
    }

    private MapChain<K, V> copy() {
        return new MapChain<K, V>(new LinkedHashMap<K, V>(map));
    }

    private void putNew(K key, V value) {
        if (map.containsKey(key)) {
            throw new IllegalArgumentException("key collision: " + key + " is there already");
        }
        map.put(key, value);
    }

    // Writes only what differs, since the map may be one that watches its writes.
    @SuppressWarnings("ReferenceEquality")
    private MapChain<K, V> become(MapChain<K, V> result) {
        map.keySet().retainAll(result.map.keySet());
        result.map.forEach((key, value) -> {
            if (map.get(key) != value || !map.containsKey(key)) {
                map.put(key, value);
            }
        });
        return this;
    }
}
