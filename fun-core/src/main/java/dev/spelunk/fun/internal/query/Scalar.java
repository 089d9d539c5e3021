package dev.spelunk.fun.internal.query;

import dev.spelunk.fun.ExpressionException;
import dev.spelunk.fun.internal.expr.Units;
import dev.spelunk.fun.internal.expr.Values;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The domains of the language's own types. */
public enum Scalar implements Domain {
    NUMBER("a number"),
    NUMBER_OR_TEXT("a number"),
    TIME("a time such as '2024-05-01' or '2024-05-01 12:00'"),
    BOOLEAN("true or false");

    private final String expected;

    Scalar(String expected) {
        this.expected = expected;
    }

    @Override
    public List<?> read(Object constant, boolean ordering) {
        if (this == BOOLEAN && ordering) {
            throw new ExpressionException("holds true or false, which have no order");
        }
        Object value = switch (this) {
            case NUMBER -> Values.number(constant);
            case NUMBER_OR_TEXT ->
                constant instanceof Duration || constant instanceof Instant || (ordering && !isNumber(constant))
                        ? null
                        : constant;
            case TIME -> Values.instant(constant);
            case BOOLEAN -> truth(constant);
        };
        if (value == null) {
            throw new ExpressionException(Domain.mismatch(expected, constant).getMessage() + hint(constant));
        }
        return List.of(value);
    }

    private String hint(Object constant) {
        if (this == TIME && constant instanceof Duration span) {
            return " (for that long ago, write now() - " + Units.spell(span) + ")";
        }
        return this != BOOLEAN && this != TIME && constant instanceof String text && Units.isSize(text)
                ? " (write " + text + " without quotes, or pass a number from Java)"
                : "";
    }

    /** Whether it is a number, or text that spells one. */
    public static boolean isNumber(Object constant) {
        return Values.number(constant) != null;
    }

    private static @Nullable Boolean truth(Object constant) {
        String text = constant.toString();
        return text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false") ? Boolean.valueOf(text) : null;
    }
}
