package dev.spelunk.cli.listing;

import dev.spelunk.cli.Style;
import dev.spelunk.fun.Row;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How a command's rows look. JSON and XML show every field of a row; the other formats show {@code columns}.
 *
 * @param title heads the HTML page
 * @param shows text for people, by field, in place of the value, in tables and pages
 * @param meters fields that hold a percentage, which a page draws as a bar
 * @param isLive whether rows come over time, so that each has to be shown at once
 * @param zone that of the times in tables and pages; null for the local one
 */
public record Layout(
        String title,
        List<String> columns,
        Map<String, Function<Row, String>> shows,
        Set<String> meters,
        boolean isLive,
        @Nullable ZoneId zone) {
    public static Layout of(String title, String... columns) {
        return new Layout(title, List.of(columns), Map.of(), Set.of(), false, null);
    }

    public Layout show(String field, Function<Row, String> text) {
        Map<String, Function<Row, String>> all = new HashMap<>(shows);
        all.put(field, text);
        return new Layout(title, columns, all, meters, isLive, zone);
    }

    /** Shows a number of bytes as {@code 1.5 GiB}. */
    public Layout size(String field) {
        return show(field, row -> row.field(field) instanceof Long bytes ? Style.size(bytes) : "");
    }

    public Layout meter(String field) {
        Layout shown = show(field, row -> row.field(field) instanceof Long percent ? percent + "%" : "");
        Set<String> all = new HashSet<>(meters);
        all.add(field);
        return new Layout(title, columns, shown.shows, all, isLive, zone);
    }

    public Layout live() {
        return new Layout(title, columns, shows, meters, true, zone);
    }

    Layout in(@Nullable ZoneId other) {
        return new Layout(title, columns, shows, meters, isLive, other);
    }

    /** A cell as people read it, safe for a terminal. */
    String cell(Row row, String field, @Nullable Object value) {
        Function<Row, String> custom = shows.get(field);
        return Style.visible(custom != null ? custom.apply(row) : Cells.forPeople(value, zone));
    }
}
