package dev.spelunk.sql.internal.table;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.RowField;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.time.temporal.Temporal;
import java.util.Collection;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Java's values as SQLite's: a {@code Long}, {@code Double}, {@code String}, {@code Bytes} or null. */
public final class Cells {
    /** What {@code where} takes for a number. */
    private static final Pattern NUMBER = Pattern.compile("[-+]?\\d++(\\.\\d++)?([eE][-+]?\\d++)?");

    /** What SQLite does. */
    private static final Pattern LAX_NUMBER =
            Pattern.compile("\\s*+[-+]?(\\d++\\.?\\d*+|\\.\\d++)([eE][-+]?\\d++)?\\s*+");

    private Cells() {}

    /** A value that is bound to a {@code ?}. */
    public static @Nullable Object bound(@Nullable Object value) {
        return switch (value) {
            case byte[] data -> Bytes.of(data);
            case CharSequence _, Character _, Path _, Enum<?> _ -> String.valueOf(value);
            case ZonedDateTime _, OffsetDateTime _ -> time(Instant.from((Temporal) value));
            case null, default -> plain("an argument", value);
        };
    }

    /** A field's value, as its column has it. */
    static @Nullable Object of(RowField field, @Nullable Object value) {
        Object cell = plain(field.name(), value);
        return field.type() == RowField.Type.NUMBER && cell instanceof String text ? numeric(text) : cell;
    }

    private static @Nullable Object plain(String name, @Nullable Object value) {
        if (value == null || value instanceof String || value instanceof Long) {
            return value;
        }
        return switch (value) {
            case Bytes bytes -> bytes;
            case Boolean truth -> truth ? 1L : 0L;
            case Instant time -> time(time);
            case Integer _, Short _, Byte _ -> ((Number) value).longValue();
            case BigInteger big when big.bitLength() < Long.SIZE -> big.longValue();
            case Number number -> Double.isNaN(number.doubleValue()) ? null : (Object) number.doubleValue();
            case Collection<?> _, Map<?, ?> _ -> Json.of(value);
            default ->
                throw new IllegalArgumentException(
                        name + " holds a " + value.getClass().getName()
                                + ", but SQL takes text, numbers, booleans, instants, bytes, lists and maps");
        };
    }

    /** Other text stays text; but as bytes where only SQLite would take it for a number, so that both agree. */
    static Object numeric(String text) {
        if (NUMBER.matcher(text).matches()) {
            try {
                return Long.parseLong(text);
            } catch (NumberFormatException notWholeOrTooLarge) {
                double value = Double.parseDouble(text);
                return Double.isFinite(value) ? (Object) value : Bytes.of(text);
            }
        }
        return LAX_NUMBER.matcher(text).matches() ? Bytes.of(text) : text;
    }

    /** In UTC and in the form of {@code datetime()}, with any fraction, so that times sort as text. Null past its years. */
    static @Nullable String time(Instant time) {
        String iso = time.toString();
        return Character.isDigit(iso.charAt(0))
                ? iso.substring(0, iso.length() - 1).replace('T', ' ')
                : null;
    }

    /** The instant of a cell that spells one as {@link #time} does; any other cell as it is. */
    public static @Nullable Object instant(@Nullable Object cell) {
        try {
            return cell instanceof String text ? Instant.parse(text.replace(' ', 'T') + "Z") : cell;
        } catch (DateTimeException otherText) {
            return cell;
        }
    }

    /** One key for all that SQLite may find equal under some affinity; null where that hangs on rounding. */
    static @Nullable Object key(Object cell) {
        Object value = cell instanceof String text && LAX_NUMBER.matcher(text).matches()
                ? (Object) Double.parseDouble(text)
                : cell;
        if (!(value instanceof Number number)) {
            return value;
        }
        double real = number.doubleValue();
        return cell instanceof Long || (real == Math.rint(real) && Math.abs(real) < 1e15) ? real + 0.0 : null;
    }
}
