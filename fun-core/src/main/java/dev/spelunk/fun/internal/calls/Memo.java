package dev.spelunk.fun.internal.calls;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A cache before a function. No lock is held while it computes, so it may recurse, and other keys do not wait. */
public final class Memo<T extends @Nullable Object, K extends @Nullable Object, R extends @Nullable Object>
        implements Function<T, R> {
    private record Computing(Thread thread, CompletableFuture<Boolean> done) {}

    private final Function<? super T, ? extends R> function;
    private final Function<? super T, ? extends K> keyOf;
    private final Map<K, R> cache;
    private final Map<K, Computing> underWay = new HashMap<>();

    public Memo(Function<? super T, ? extends R> function, Function<? super T, ? extends K> keyOf, Map<K, R> cache) {
        this.function = requireNonNull(function);
        this.keyOf = requireNonNull(keyOf);
        this.cache = requireNonNull(cache);
    }

    @Override
    @SuppressWarnings("NullAway") // a null in the cache is a null R
    public R apply(T argument) {
        K key = keyOf.apply(argument);
        while (true) {
            Computing other;
            synchronized (cache) {
                R known = cache.get(key);
                if (known != null || cache.containsKey(key)) {
                    return known;
                }
                other = underWay.putIfAbsent(key, new Computing(Thread.currentThread(), new CompletableFuture<>()));
            }
            if (other == null) {
                return compute(key, argument);
            }
            if (other.thread().equals(Thread.currentThread())) {
                throw new IllegalStateException("the memoized function needs its own result for " + key);
            }
            other.done().join();
        }
    }

    private R compute(K key, T argument) {
        try {
            R result = function.apply(argument);
            synchronized (cache) {
                cache.put(key, result);
            }
            return result;
        } finally {
            synchronized (cache) {
                requireNonNull(underWay.remove(key)).done().complete(true);
            }
        }
    }
}
