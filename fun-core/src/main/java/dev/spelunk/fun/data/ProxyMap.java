package dev.spelunk.fun.data;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Pair;
import dev.spelunk.fun.Seq;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A view of a map that hands every write to your code, which may make it, change it, drop it or throw. That goes for
 * writes through its entries, iterators and bulk methods too. It is not safe for threads.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class ProxyMap<K extends @Nullable Object, V extends @Nullable Object> extends AbstractMap<K, V> {
    /** Decides what a write does to the map behind the view. */
    @FunctionalInterface
    public interface Writes<K extends @Nullable Object, V extends @Nullable Object> {
        /** Called in place of a put. */
        void put(Map<K, V> target, K key, V value);

        /** Called in place of removing a key that is there. Unless overridden, it removes it. */
        default void remove(Map<K, V> target, K key) {
            target.remove(key);
        }
    }

    private final Map<K, V> target;
    private final Writes<K, V> writes;

    private ProxyMap(Map<K, V> target, Writes<K, V> writes) {
        this.target = target;
        this.writes = writes;
    }

    /** A view that reads {@code target} and writes through {@code writes}. */
    public static <K extends @Nullable Object, V extends @Nullable Object> Map<K, V> of(
            Map<K, V> target, Writes<K, V> writes) {
        return new ProxyMap<K, V>(requireNonNull(target), requireNonNull(writes));
    }

    @Override
    public @Nullable V get(@Nullable Object key) {
        return target.get(key);
    }

    @Override
    public boolean containsKey(@Nullable Object key) {
        return target.containsKey(key);
    }

    @Override
    public @Nullable V put(K key, V value) {
        V before = target.get(key);
        writes.put(target, key, value);
        return before;
    }

    @Override
    @SuppressWarnings({"unchecked", "NullAway"}) // a key that is there is a K
    public @Nullable V remove(@Nullable Object key) {
        V before = target.get(key);
        if (target.containsKey(key)) {
            writes.remove(target, (K) key);
        }
        return before;
    }

    @Override
    public Set<Entry<K, V>> entrySet() {
        return new AbstractSet<Entry<K, V>>() {
            @Override
            public int size() {
                return target.size();
            }

            @Override
            public Iterator<Entry<K, V>> iterator() {
                return new Entries();
            }
        };
    }

    /** Walks a snapshot, since an intercepted write may change the target in any way. */
    private final class Entries implements Iterator<Entry<K, V>> {
        private final Iterator<Pair<K, V>> snapshot = Seq.from(target).toList().iterator();
        private @Nullable Pair<K, V> current;

        @Override
        public boolean hasNext() {
            return snapshot.hasNext();
        }

        @Override
        public Entry<K, V> next() {
            Pair<K, V> pair = snapshot.next();
            current = pair;
            return new SimpleEntry<K, V>(pair.first(), pair.second()) {
                @Override
                public V setValue(V value) {
                    put(getKey(), value);
                    return super.setValue(value);
                }
            };
        }

        @Override
        public void remove() {
            if (current == null) {
                throw new IllegalStateException("there is no entry to remove");
            }
            ProxyMap.this.remove(current.first());
            current = null;
        }
    }
}
