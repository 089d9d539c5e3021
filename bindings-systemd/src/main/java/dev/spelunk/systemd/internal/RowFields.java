package dev.spelunk.systemd.internal;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.internal.Domain;
import dev.spelunk.fun.internal.Schema;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The named fields of a record that is a row. */
public final class RowFields<T> {
    private final Map<String, Function<T, Object>> getters = new LinkedHashMap<>();
    private final Map<String, Domain> domains = new LinkedHashMap<>();

    /** Adds a field. An empty {@code Optional} is a missing one. */
    public RowFields<T> with(String name, Function<T, Object> getter) {
        getters.put(name, getter);
        return this;
    }

    /** Adds a field that does not hold just any text. */
    public RowFields<T> with(String name, Domain domain, Function<T, Object> getter) {
        domains.put(name, domain);
        return with(name, getter);
    }

    public Schema schema() {
        return new Schema(names(), true, Map.copyOf(domains));
    }

    public @Nullable Object get(T row, String name) {
        Function<T, Object> getter = getters.get(requireNonNull(name));
        Object value = getter == null ? null : getter.apply(row);
        return value instanceof Optional<?> optional ? optional.orElse(null) : value;
    }

    public List<String> names() {
        return List.copyOf(getters.keySet());
    }
}
