package dev.spelunk.cli.listing;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What {@code --sort} means: numbers, then times, then text by its bytes, and missing values last either way.
 *
 * @param textMayBeNumbers whether the source gives its numbers as text, as udev and the journal do
 */
record Order(List<String> keys, boolean textMayBeNumbers) {
    private static final Pattern NUMBER = Pattern.compile("-?[0-9]{1,30}(\\.[0-9]{1,30})?");

    private record Keyed<T>(T row, List<@Nullable Object> values) {}

    static String field(String key) {
        return key.strip().replaceFirst("^-", "");
    }

    <T extends Row> Seq<T> sort(Seq<T> rows, long limit) {
        List<String> fields = keys.stream().map(Order::field).toList();
        List<Boolean> descending =
                keys.stream().map(key -> key.strip().startsWith("-")).toList();
        Seq<Keyed<T>> keyed = rows.map(row -> {
            List<@Nullable Object> values = new ArrayList<>(fields.size());
            fields.forEach(field -> values.add(sortable(row.field(field))));
            return new Keyed<>(row, values);
        });
        Comparator<Keyed<T>> order = (a, b) -> {
            int result = 0;
            for (int i = 0; result == 0 && i < fields.size(); i++) {
                Object x = a.values().get(i);
                Object y = b.values().get(i);
                result = x == null || y == null
                        ? Boolean.compare(x == null, y == null)
                        : descending.get(i) ? compare(y, x) : compare(x, y);
            }
            return result;
        };
        return () -> Seq.from(keyed.top((int) Math.min(limit, Integer.MAX_VALUE), order.reversed()))
                .map(Keyed::row)
                .open();
    }

    private @Nullable Object sortable(@Nullable Object value) {
        return switch (value) {
            case null -> null;
            case Long whole -> BigDecimal.valueOf(whole);
            case Number number when Double.isFinite(number.doubleValue()) -> new BigDecimal(number.toString());
            case Instant _, Bytes _ -> value;
            case String text when textMayBeNumbers && NUMBER.matcher(text).matches() -> new BigDecimal(text);
            case List<?> values -> values.isEmpty() ? null : sortable(values.getFirst());
            default -> Bytes.of(Cells.exact(value));
        };
    }

    private static int compare(Object a, Object b) {
        return switch (a) {
            case BigDecimal x when b instanceof BigDecimal y -> x.compareTo(y);
            case Instant x when b instanceof Instant y -> x.compareTo(y);
            case Bytes x when b instanceof Bytes y -> x.compareTo(y);
            default -> a instanceof BigDecimal || b instanceof Bytes ? -1 : 1;
        };
    }
}
