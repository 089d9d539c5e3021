package dev.spelunk.sql.internal.table;

import dev.spelunk.fun.Bytes;
import java.time.Instant;
import java.util.Collection;
import java.util.HexFormat;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Lists and maps as text for SQLite's JSON functions. Bytes become a list of numbers, as in journalctl's JSON. */
final class Json {
    private static final int MAX_DEPTH = 100;

    private Json() {}

    static String of(Object value) {
        return of(value, 0);
    }

    private static String of(@Nullable Object value, int depth) {
        if (depth > MAX_DEPTH) {
            throw new IllegalArgumentException("a value nests more than " + MAX_DEPTH + " deep");
        }
        StringJoiner parts = value instanceof Map ? new StringJoiner(",", "{", "}") : new StringJoiner(",", "[", "]");
        switch (value) {
            case Collection<?> all -> all.forEach(each -> parts.add(of(each, depth + 1)));
            case Map<?, ?> map ->
                map.forEach((key, each) -> parts.add(quoted(String.valueOf(key)) + ":" + of(each, depth + 1)));
            case Bytes bytes -> {
                for (byte each : bytes.toArray()) {
                    parts.add(Integer.toString(Byte.toUnsignedInt(each)));
                }
            }
            case null, default -> {
                return scalar(value instanceof Instant time ? Cells.time(time) : value);
            }
        }
        return parts.toString();
    }

    private static String scalar(@Nullable Object value) {
        return switch (value) {
            case null -> "null";
            case Number number -> Double.isFinite(number.doubleValue()) ? number.toString() : "null";
            case Boolean truth -> truth.toString();
            default -> quoted(value.toString());
        };
    }

    /** {@link Pushdown} counts on there being no other escapes. */
    private static String quoted(String text) {
        StringBuilder json = new StringBuilder("\"");
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c < ' ') {
                json.append("\\u").append(HexFormat.of().toHexDigits(c));
            } else {
                json.append(c == '"' || c == '\\' ? "\\" : "").append(c);
            }
        }
        return json.append('"').toString();
    }
}
