package dev.spelunk.fun.internal.expr;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.data.Deep;
import dev.spelunk.fun.internal.calls.Arguments;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the language makes of a value: its truth, its order and its members. */
public final class Values {
    /** The result of comparing two values that have no order between them. */
    static final int UNORDERED = Integer.MIN_VALUE;

    private Values() {}

    /** A bound argument in the language's own types. A collection is copied. */
    public static @Nullable Object bound(@Nullable Object value) {
        if (value instanceof Collection<?> collection) {
            List<@Nullable Object> copy = new ArrayList<>();
            collection.forEach(element -> copy.add(scalar(element)));
            return Collections.unmodifiableList(copy);
        }
        return scalar(value);
    }

    /** The arguments for an expression's {@code ?} marks, copied so that the caller's later changes do not reach them. */
    public static @Nullable Object[] allBound(@Nullable Object @Nullable [] arguments) {
        @Nullable Object[] copy = Arguments.copy(arguments);
        for (int i = 0; i < copy.length; i++) {
            copy[i] = bound(copy[i]);
        }
        return copy;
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

    /** The pattern for {@code like} that fits what this one fits for {@code ilike}. */
    public static String globInAnyCase(String glob) {
        return new Glob(glob).inAnyCase();
    }

    /** A number, or text that spells one, as a {@code Long} or {@code Double}; null for anything else. */
    public static @Nullable Number number(Object value) {
        return Numbers.of(value);
    }

    static boolean isText(@Nullable Object value) {
        return value instanceof String || value instanceof Bytes;
    }

    public static boolean isTrue(@Nullable Object value) {
        return value instanceof Boolean truth ? truth : value != null && isFilled(value);
    }

    private static boolean isFilled(Object value) {
        return switch (value) {
            case Map<?, ?> map -> !map.isEmpty();
            case Number number -> number.doubleValue() != 0;
            case String text -> !text.isEmpty();
            case Collection<?> values -> !values.isEmpty();
            default -> true;
        };
    }

    static boolean equal(@Nullable Object a, @Nullable Object b) {
        if (a == null || b == null) {
            return a == null && b == null;
        }
        if (a instanceof String x && b instanceof String y) {
            return x.equals(y);
        }
        int order = compare(a, b);
        return order == UNORDERED
                ? !(a instanceof Number)
                        && (a instanceof Collection<?> || a instanceof Map<?, ?> ? Deep.equal(a, b) : a.equals(b))
                : order == 0;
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
        if (a instanceof Duration x && b instanceof Duration y) {
            return Integer.signum(x.compareTo(y));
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

    /** Whether the text has a date's dash between two digits. It spares most text the loading of the date parsers. */
    public static boolean looksLikeTime(String text) {
        for (int dash = text.indexOf('-', 1);
                dash > 0 && dash + 1 < text.length();
                dash = text.indexOf('-', dash + 1)) {
            if (Character.isDigit(text.charAt(dash - 1)) && Character.isDigit(text.charAt(dash + 1))) {
                return true;
            }
        }
        return false;
    }

    /** A time of one of the JDK's types, or ISO 8601 text that names one; without an offset it is local time. */
    public static @Nullable Instant instant(@Nullable Object value) {
        return switch (value) {
            case Instant time -> time;
            case String text -> looksLikeTime(text) ? parseTime(text) : null;
            case ZonedDateTime time -> time.toInstant();
            case OffsetDateTime time -> time.toInstant();
            case FileTime time -> time.toInstant();
            case Date time -> millisOf(time);
            case LocalDate _, LocalDateTime _ -> parseTime(String.valueOf(value));
            case null, default -> null;
        };
    }

    @SuppressWarnings("JavaUtilDate") // a caller's; and the java.sql kinds have no toInstant
    private static Instant millisOf(Date time) {
        return Instant.ofEpochMilli(time.getTime());
    }

    private static @Nullable Instant parseTime(String text) {
        String iso = text.replace(' ', 'T');
        try {
            if (!iso.contains("T")) {
                return LocalDate.parse(iso).atStartOfDay(ZoneId.systemDefault()).toInstant();
            }
            return iso.endsWith("Z") || Math.max(iso.lastIndexOf('+'), iso.lastIndexOf('-')) > iso.indexOf('T')
                    ? OffsetDateTime.parse(iso).toInstant()
                    : LocalDateTime.parse(iso).atZone(ZoneId.systemDefault()).toInstant();
        } catch (DateTimeException notATime) {
            return null;
        }
    }

    private static @Nullable Object entry(Map<?, ?> map, Object key) {
        Optional<Object> value = Deep.get(map, key);
        // The language has only long whole numbers, and a map often has int keys.
        return value.isEmpty() && key instanceof Long whole && whole == whole.intValue()
                ? Deep.get(map, whole.intValue()).orElse(null)
                : value.orElse(null);
    }

    /** Looks into a map, a row or a list, and into nothing else. */
    static @Nullable Object member(@Nullable Object target, @Nullable Object key) {
        return switch (target) {
            case Map<?, ?> map when key != null -> entry(map, key);
            case Row row when key instanceof String name -> row.field(name);
            case List<?> list
            when Numbers.of(key) instanceof Long index && index >= 0 && index < list.size() ->
                list.get(index.intValue());
            case null, default -> null;
        };
    }
}
