package dev.spelunk.systemd;

import dev.spelunk.fun.Row;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One journal entry. Immutable. As a row it has the journal's own fields, such as {@code MESSAGE}. */
public final class JournalEntry implements Row {
    private final Map<String, List<Object>> fields;

    JournalEntry(Map<String, List<Object>> fields) {
        this.fields = fields;
    }

    /** The first {@code MESSAGE} as text; empty text if there is none. */
    public String message() {
        return fields.getOrDefault("MESSAGE", List.of("")).getFirst().toString();
    }

    @Override
    public @Nullable Object field(String name) {
        List<Object> values = fields.get(name);
        return values == null ? null : values.size() == 1 ? values.getFirst() : List.copyOf(values);
    }

    @Override
    public List<String> fieldNames() {
        return List.copyOf(fields.keySet());
    }
}
