package dev.spelunk.fun.expr;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Row;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What the language makes of a value: its truth, its order and its members. */
final class Values {
    /** The result of comparing two values that have no order between them. */
    static final int UNORDERED = Integer.MIN_VALUE;

    private Values() {}

    /** A bound argument in the language's own types. A collection is copied. */
    static @Nullable Object bound(@Nullable Object value) {
        if (value instanceof Collection<?> collection) {
            List<@Nullable Object> copy = new ArrayList<>();
            collection.forEach(element -> copy.add(scalar(element)));
            return Collections.unmodifiableList(copy);
        }
        return scalar(value);
    }

    static @Nullable Object scalar(@Nullable Object value) {
        return switch (value) {
            case null -> null;
            case Number number -> Numbers.of(number);
            case CharSequence _, Character _, Enum<?> _, Path _ -> value.toString();
            case byte[] data -> Bytes.textOrBytes(data, 0, data.length);
            case Bytes bytes -> scalar(bytes.toArray());
            default -> value;
        };
    }

    static boolean isText(@Nullable Object value) {
        return value instanceof String || value instanceof Bytes;
    }

    static boolean isTrue(@Nullable Object value) {
        return switch (value) {
            case null -> false;
            case Boolean truth -> truth;
            case Number number -> number.doubleValue() != 0;
            case String text -> !text.isEmpty();
            case Collection<?> values -> !values.isEmpty();
            default -> true;
        };
    }

    static boolean equal(@Nullable Object a, @Nullable Object b) {
        if (a instanceof String x && b instanceof String y) {
            return x.equals(y);
        }
        int order = compare(a, b);
        return order == UNORDERED ? !(a instanceof Number) && Objects.equals(a, b) : order == 0;
    }

    static int compare(@Nullable Object a, @Nullable Object b) {
        if (a instanceof Number || b instanceof Number) {
            Number x = Numbers.of(a);
            Number y = Numbers.of(b);
            return x == null || y == null ? UNORDERED : Numbers.compare(x, y);
        }
        if (a instanceof String x && b instanceof String y) {
            return x.compareTo(y);
        }
        if (a instanceof Instant || b instanceof Instant) {
            Instant x = instant(a);
            Instant y = instant(b);
            return x == null || y == null ? UNORDERED : x.compareTo(y);
        }
        return isText(a) && isText(b) ? bytes(a).compareTo(bytes(b)) : UNORDERED;
    }

    private static Bytes bytes(@Nullable Object text) {
        return text instanceof Bytes bytes ? bytes : Bytes.of(String.valueOf(text));
    }

    /** An instant, or ISO 8601 text that names one; without an offset it is local time. */
    static @Nullable Instant instant(@Nullable Object value) {
        if (!(value instanceof String text)) {
            return value instanceof Instant instant ? instant : null;
        }
        String iso = text.replace(' ', 'T');
        try {
            if (!iso.contains("T")) {
                return LocalDate.parse(iso).atStartOfDay(ZoneId.systemDefault()).toInstant();
            }
            return iso.endsWith("Z") || Math.max(iso.lastIndexOf('+'), iso.lastIndexOf('-')) > iso.indexOf('T')
                    ? OffsetDateTime.parse(iso).toInstant()
                    : LocalDateTime.parse(iso).atZone(ZoneId.systemDefault()).toInstant();
        } catch (DateTimeParseException notATime) {
            return null;
        }
    }

    /** Looks into a map, a row or a list, and into nothing else. */
    static @Nullable Object member(@Nullable Object target, @Nullable Object key) {
        return switch (target) {
            case Map<?, ?> map when key != null -> map.get(key);
            case Row row when key instanceof String name -> row.field(name);
            case List<?> list
            when Numbers.of(key) instanceof Long index && index >= 0 && index < list.size() ->
                list.get(index.intValue());
            case null, default -> null;
        };
    }
}
