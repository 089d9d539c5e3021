package dev.spelunk.fun.internal.query;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.internal.expr.Parser;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Copies a row into the types that JSON has. */
public final class PlainValues {
    private PlainValues() {}

    public static Map<String, @Nullable Object> of(Row row) {
        return of(row, 0);
    }

    private static Map<String, @Nullable Object> of(Row row, int depth) {
        Map<String, @Nullable Object> copy = new LinkedHashMap<>();
        row.fieldNames().forEach(name -> put(copy, name, row.field(name), depth));
        return copy;
    }

    private static void put(Map<String, @Nullable Object> copy, String name, @Nullable Object value, int depth) {
        copy.put(name, plain(value, depth + 1));
        if (value instanceof Bytes) {
            copy.put(name + "_base64", base64(value));
        } else if (value instanceof Collection<?> values && values.stream().anyMatch(Bytes.class::isInstance)) {
            copy.put(name + "_base64", values.stream().map(PlainValues::base64).toList());
        }
    }

    private static String base64(@Nullable Object text) {
        Bytes exact = text instanceof Bytes bytes ? bytes : Bytes.of(String.valueOf(text));
        return Base64.getEncoder().encodeToString(exact.toArray());
    }

    private static @Nullable Object plain(@Nullable Object value, int depth) {
        if (depth > Parser.MAX_NESTING) {
            throw new IllegalArgumentException("the row is nested deeper than the limit of " + Parser.MAX_NESTING);
        }
        return switch (value) {
            case null -> null;
            case String _, Number _, Boolean _ -> value;
            case Row row -> of(row, depth);
            case Optional<?> optional -> plain(optional.orElse(null), depth + 1);
            case Collection<?> values -> {
                List<@Nullable Object> copy = new ArrayList<>();
                values.forEach(each -> copy.add(plain(each, depth + 1)));
                yield copy;
            }
            case Map<?, ?> map -> {
                Map<String, @Nullable Object> copy = new LinkedHashMap<>();
                map.forEach((key, each) -> put(copy, String.valueOf(key), each, depth));
                yield copy;
            }
            default -> value.toString();
        };
    }
}
