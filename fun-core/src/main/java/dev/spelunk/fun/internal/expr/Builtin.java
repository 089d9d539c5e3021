package dev.spelunk.fun.internal.expr;

import dev.spelunk.fun.Bytes;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The functions that an expression may call. Each gives null when an argument is null. */
public enum Builtin {
    LEN(1),
    LOWER(1),
    UPPER(1),
    TRIM(1),
    TEXT(1),
    NUMBER(1),
    ABS(1),
    MIN(2),
    MAX(2),
    NOW(0),
    /** The pattern of an {@code ilike} as that of a {@code like}. It has no name in the language. */
    ANY_CASE(1);

    final int arity;

    Builtin(int arity) {
        this.arity = arity;
    }

    static Optional<Builtin> named(String name) {
        return Stream.of(values())
                .filter(each -> each != ANY_CASE && each.name().equalsIgnoreCase(name))
                .findFirst();
    }

    static List<String> names() {
        return Stream.of(values())
                .filter(each -> each != ANY_CASE)
                .map(each -> each.name().toLowerCase(Locale.ROOT))
                .toList();
    }

    @Nullable
    Object apply(List<@Nullable Object> arguments) {
        Object a = arity == 0 ? Instant.now() : arguments.getFirst();
        Object b = arity == 0 ? a : arguments.getLast();
        if (a == null || b == null) {
            return null;
        }
        return switch (this) {
            case NOW -> a;
            case ANY_CASE ->
                a instanceof Collection<?> patterns
                        ? patterns.stream()
                                .map(each -> apply(Collections.singletonList(each)))
                                .toList()
                        : new Glob(a.toString()).inAnyCase();
            case LEN -> length(a);
            case LOWER -> a.toString().toLowerCase(Locale.ROOT);
            case UPPER -> a.toString().toUpperCase(Locale.ROOT);
            case TRIM -> a.toString().strip();
            case TEXT -> a.toString();
            case NUMBER -> Numbers.of(a);
            case ABS ->
                Numbers.apply('*', a, Values.compare(a, a instanceof Duration ? Duration.ZERO : 0L) < 0 ? -1L : 1L);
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
