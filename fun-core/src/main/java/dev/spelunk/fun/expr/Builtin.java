package dev.spelunk.fun.expr;

import dev.spelunk.fun.Bytes;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The pure functions that an expression may call. Each gives null when an argument is null. */
enum Builtin {
    LEN(1),
    LOWER(1),
    UPPER(1),
    TRIM(1),
    TEXT(1),
    NUMBER(1),
    ABS(1),
    MIN(2),
    MAX(2);

    final int arity;

    Builtin(int arity) {
        this.arity = arity;
    }

    static Optional<Builtin> named(String name) {
        return Stream.of(values())
                .filter(each -> each.name().equalsIgnoreCase(name))
                .findFirst();
    }

    static List<String> names() {
        return Stream.of(values())
                .map(each -> each.name().toLowerCase(Locale.ROOT))
                .toList();
    }

    @Nullable
    Object apply(List<@Nullable Object> arguments) {
        Object a = arguments.getFirst();
        Object b = arguments.getLast();
        if (a == null || b == null) {
            return null;
        }
        return switch (this) {
            case LEN -> length(a);
            case LOWER -> a.toString().toLowerCase(Locale.ROOT);
            case UPPER -> a.toString().toUpperCase(Locale.ROOT);
            case TRIM -> a.toString().strip();
            case TEXT -> a.toString();
            case NUMBER -> Numbers.of(a);
            case ABS -> Numbers.apply('*', a, Values.compare(a, 0L) < 0 ? -1L : 1L);
            case MIN -> Values.compare(a, b) > 0 ? b : a;
            case MAX -> Values.compare(b, a) > 0 ? b : a;
        };
    }

    private static long length(Object value) {
        return switch (value) {
            case Collection<?> values -> values.size();
            case Map<?, ?> map -> map.size();
            case Bytes bytes -> bytes.length();
            default -> value.toString().codePoints().count();
        };
    }
}
