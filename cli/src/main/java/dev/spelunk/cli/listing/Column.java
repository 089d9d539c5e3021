package dev.spelunk.cli.listing;

import dev.spelunk.cli.UsageException;
import dev.spelunk.fun.Row;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A field to show, and the label to show it under. */
public record Column(String label, String field) {
    /** Each is {@code field} or {@code alias=field}. */
    static List<Column> parse(List<String> specs) {
        Map<String, Column> columns = new LinkedHashMap<>();
        for (String spec : specs) {
            String[] parts = spec.split("=", 2);
            Column column = new Column(parts[0].strip(), parts[parts.length - 1].strip());
            if (columns.put(column.label, column) != null) {
                throw new UsageException("--fields: '" + column.label + "' is given twice");
            }
        }
        return List.copyOf(columns.values());
    }

    /** Hands over the chosen fields of a row by label, or all of its fields if none is chosen. */
    static void each(List<Column> chosen, Row row, BiConsumer<String, @Nullable Object> action) {
        if (chosen.isEmpty()) {
            row.fieldNames().forEach(name -> action.accept(name, row.field(name)));
        } else {
            chosen.forEach(column -> action.accept(column.label, row.field(column.field)));
        }
    }
}
