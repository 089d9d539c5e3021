package dev.spelunk.cli.listing;

import dev.spelunk.cli.StrayBytes;
import dev.spelunk.fun.Bytes;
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
    private static final class Local {
        static final DateTimeFormatter TIME =
                DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss", Locale.ROOT).withZone(ZoneId.systemDefault());
    }

    private Cells() {}

    /** With times in the local zone, to the second. */
    static String forPeople(@Nullable Object value) {
        try {
            return value instanceof Instant time ? Local.TIME.format(time) : exact(value);
        } catch (DateTimeException beyondTheCalendar) {
            return exact(value);
        }
    }

    static String exact(@Nullable Object value) {
        return switch (value) {
            case null -> "";
            case Bytes bytes -> StrayBytes.show(bytes);
            case Collection<?> values -> values.stream().map(Cells::exact).collect(Collectors.joining(", "));
            case Map<?, ?> map ->
                map.entrySet().stream()
                        .map(each -> each.getKey() + "=" + exact(each.getValue()))
                        .collect(Collectors.joining(", "));
            default -> value.toString();
        };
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
