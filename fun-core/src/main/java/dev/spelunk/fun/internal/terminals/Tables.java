package dev.spelunk.fun.internal.terminals;

import dev.spelunk.fun.Terminals;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Terminal operations that make a map. Unlike the JDK's collectors, they take null keys and values. */
public final class Tables {
    private Tables() {}

    public static <T extends @Nullable Object, K extends @Nullable Object, V extends @Nullable Object> Map<K, V> map(
            Terminals<T> source, Function<? super T, ? extends K> key, Function<? super T, ? extends V> value) {
        Map<K, V> map = new LinkedHashMap<>();
        source.forEach(element -> map.put(key.apply(element), value.apply(element)));
        return Collections.unmodifiableMap(map);
    }

    public static <T extends @Nullable Object, K extends @Nullable Object> Map<K, List<T>> groups(
            Terminals<T> source, Function<? super T, ? extends K> key) {
        Map<K, List<T>> groups = new LinkedHashMap<>();
        source.forEach(element -> groups.computeIfAbsent(key.apply(element), _ -> new ArrayList<>())
                .add(element));
        groups.replaceAll((_, group) -> Collections.unmodifiableList(group));
        return Collections.unmodifiableMap(groups);
    }

    public static <T extends @Nullable Object, K extends @Nullable Object> Map<K, Long> counts(
            Terminals<T> source, Function<? super T, ? extends K> key) {
        Map<K, Long> counts = new LinkedHashMap<>();
        source.forEach(element -> counts.merge(key.apply(element), 1L, Long::sum));
        return Collections.unmodifiableMap(counts);
    }
}
