package dev.spelunk.cli.listing;

import dev.spelunk.cli.StrayBytes;
import dev.spelunk.fun.Bytes;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Values as text. */
final class Cells {
    // In a class of its own, so that a listing without times does not load the formatter.
    private static final class Times {
        static final DateTimeFormatter TO_THE_SECOND = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss", Locale.ROOT);
    }

    private static final MathContext SQLITE_DIGITS = new MathContext(15);
    private static final int SMALLEST_PLAIN_EXPONENT = -4;

    private Cells() {}

    /** With times to the second, in a zone or else the local one. */
    static String forPeople(@Nullable Object value, @Nullable ZoneId zone) {
        try {
            return value instanceof Instant time
                    ? Times.TO_THE_SECOND.format(time.atZone(zone == null ? ZoneId.systemDefault() : zone))
                    : exact(value);
        } catch (DateTimeException beyondTheCalendar) {
            return exact(value);
        }
    }

    static String exact(@Nullable Object value) {
        return switch (value) {
            case null -> "";
            case Bytes bytes -> StrayBytes.show(bytes);
            case Double real -> real(real, SQLITE_DIGITS);
            case Collection<?> values -> values.stream().map(Cells::exact).collect(Collectors.joining(", "));
            case Map<?, ?> map ->
                map.entrySet().stream()
                        .map(each -> each.getKey() + "=" + exact(each.getValue()))
                        .collect(Collectors.joining(", "));
            default -> value.toString();
        };
    }

    /** A real number as sqlite3 prints it: {@code 100.0}, {@code -0.000546}, {@code 1.0e+20}. */
    static String real(double value, MathContext digits) {
        if (!Double.isFinite(value)) {
            return Double.isNaN(value) ? "NaN" : value > 0 ? "Inf" : "-Inf";
        }
        BigDecimal number = BigDecimal.valueOf(value).round(digits).stripTrailingZeros();
        int exponent = number.precision() - number.scale() - 1;
        boolean plain = exponent >= SMALLEST_PLAIN_EXPONENT && exponent < SQLITE_DIGITS.getPrecision();
        String text = (plain ? number : number.movePointLeft(exponent))
                .stripTrailingZeros()
                .toPlainString();
        return text + (text.contains(".") ? "" : ".0") + (plain ? "" : String.format(Locale.ROOT, "e%+03d", exponent));
    }

    static String base64(Bytes bytes) {
        return Base64.getEncoder().encodeToString(bytes.toArray());
    }

    /** Escapes text for XML or HTML, as content or as an attribute. What XML cannot hold at all is spelled out. */
    static String markup(String text) {
        StringBuilder escaped = new StringBuilder(text.length());
        text.codePoints().forEach(c -> {
            switch (c) {
                case '&' -> escaped.append("&amp;");
                case '<' -> escaped.append("&lt;");
                case '>' -> escaped.append("&gt;");
                case '"', '\'', '\t', '\n', '\r' ->
                    escaped.append("&#").append(c).append(';');
                default ->
                    escaped.append(
                            isMarkupCharacter(c)
                                    ? Character.toString(c)
                                    : (c < 0x80 ? "\\x%02x" : "\\u%04x").formatted(c));
            }
        });
        return escaped.toString();
    }

    static boolean isMarkupCharacter(int c) {
        return c == '\t'
                || c == '\n'
                || c == '\r'
                || (!Character.isISOControl(c)
                        && c != 0xfffe
                        && c != 0xffff
                        && Character.getType(c) != Character.SURROGATE);
    }
}
