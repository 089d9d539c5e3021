package dev.spelunk.fun;

import dev.spelunk.fun.internal.query.PlainValues;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A value with named fields, which a {@link Query} can test: a device, a journal entry, a directory entry. */
public interface Row {
    /**
     * A field's value, or null if this row has no such field. It is a {@code String}, a number, a {@code Boolean}, an
     * {@code Instant}, {@link Bytes} for text that is not UTF-8, a {@code List} for a repeated field, or a {@code Map}.
     */
    @Nullable
    Object field(String name);

    /** The names of this row's fields, in the order in which they are best shown. */
    List<String> fieldNames();

    /**
     * A copy of the fields, in their order, as values that any JSON library can write: null, text, numbers, booleans,
     * lists and maps. A time becomes ISO 8601 text in UTC. Text that is not UTF-8 has U+FFFD for each bad byte, and a
     * second key, {@code NAME_base64}, has its exact bytes.
     */
    default Map<String, @Nullable Object> toMap() {
        return PlainValues.of(this);
    }

    /** A row that reads through to a map. */
    static Row of(Map<String, ? extends @Nullable Object> fields) {
        record MapRow(Map<String, ? extends @Nullable Object> fields) implements Row {
            @Override
            public @Nullable Object field(String name) {
                return fields.get(name);
            }

            @Override
            public List<String> fieldNames() {
                return List.copyOf(fields.keySet());
            }
        }
        return new MapRow(Objects.requireNonNull(fields));
    }
}
