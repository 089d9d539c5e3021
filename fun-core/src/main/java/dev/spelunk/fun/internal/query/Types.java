package dev.spelunk.fun.internal.query;

import dev.spelunk.fun.ExpressionException;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.internal.expr.Expr;
import dev.spelunk.fun.internal.expr.Units;
import dev.spelunk.fun.internal.expr.Values;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The types of whole expressions, and which of them go together. A bound argument has no type here. */
record Types(Schema schema) {
    enum Type {
        TEXT("text"),
        NUMBER("a number"),
        TIME("a time"),
        DURATION("a duration"),
        TRUTH("true or false"),
        UNKNOWN("a value");

        final String words;

        Type(String words) {
            this.words = words;
        }
    }

    /** Throws for arithmetic that no row could do. */
    Type of(Expr expr) {
        return switch (expr) {
            case Expr.Constant constant ->
                constant.origin() == Expr.Origin.BOUND ? Type.UNKNOWN : ofValue(constant.value());
            case Expr.Field(String name) -> ofField(name);
            case Expr.Call call ->
                switch (call.function()) {
                    case LEN, NUMBER -> Type.NUMBER;
                    case LOWER, UPPER, TRIM, TEXT -> Type.TEXT;
                    case NOW -> Type.TIME;
                    case ABS, MIN, MAX, ANY_CASE -> common(call.arguments());
                };
            case Expr.Arithmetic(List<Expr> operands, String operators) -> {
                Type result = of(operands.getFirst());
                for (int i = 1; i < operands.size(); i++) {
                    result = step(result, operators.charAt(i - 1), of(operands.get(i)));
                }
                yield result;
            }
            case Expr.Compare _, Expr.In _, Expr.Not _, Expr.And _, Expr.Or _ -> Type.TRUTH;
            case Expr.Member _, Expr.ListOf _, Expr.Parameter _ -> Type.UNKNOWN;
        };
    }

    private Type common(List<Expr> arguments) {
        Type first = of(arguments.getFirst());
        Type last = arguments.size() == 1 ? first : of(arguments.getLast());
        return first == last && first != Type.TEXT ? first : Type.UNKNOWN;
    }

    private static Type ofValue(@Nullable Object value) {
        return switch (value) {
            case String _ -> Type.TEXT;
            case Number _ -> Type.NUMBER;
            case Instant _ -> Type.TIME;
            case Duration _ -> Type.DURATION;
            case Boolean _ -> Type.TRUTH;
            case null, default -> Type.UNKNOWN;
        };
    }

    private Type ofField(String name) {
        RowField field = schema.field(name);
        if (field == null) {
            return schema.isOpen() && name.indexOf('.') < 0 ? Type.TEXT : Type.UNKNOWN;
        }
        return switch (field.type()) {
            case TEXT -> Type.TEXT;
            case NUMBER -> Type.NUMBER;
            case TIME -> Type.TIME;
            case BOOLEAN -> Type.TRUTH;
            case ANY -> Type.UNKNOWN;
        };
    }

    private static Type step(Type a, char operator, Type b) {
        boolean adding = operator == '+' || operator == '-';
        if (a == Type.TEXT && b == Type.TEXT && operator == '+') {
            return Type.TEXT;
        }
        // Text may spell a number or a time, and arithmetic on a truth fails aloud when a row gets there.
        if (a == Type.UNKNOWN
                || b == Type.UNKNOWN
                || a == Type.TRUTH
                || b == Type.TRUTH
                || (adding && (a == Type.TEXT || b == Type.TEXT))) {
            return Type.UNKNOWN;
        }
        String form = (a == Type.TEXT ? Type.NUMBER : a) + " " + operator + " " + (b == Type.TEXT ? Type.NUMBER : b);
        return switch (form) {
            case "NUMBER + NUMBER",
                    "NUMBER - NUMBER",
                    "NUMBER * NUMBER",
                    "NUMBER / NUMBER",
                    "NUMBER % NUMBER",
                    "DURATION / DURATION" -> Type.NUMBER;
            case "TIME + DURATION", "TIME - DURATION", "DURATION + TIME" -> Type.TIME;
            case "TIME - TIME",
                    "DURATION + DURATION",
                    "DURATION - DURATION",
                    "DURATION * NUMBER",
                    "NUMBER * DURATION",
                    "DURATION / NUMBER" -> Type.DURATION;
            default ->
                throw new ExpressionException("'" + operator + "' cannot take " + a.words + " and " + b.words
                        + (adding && (a == Type.NUMBER || b == Type.NUMBER)
                                ? " (give the number a unit, as in now() - 90s)"
                                : ""));
        };
    }

    /** Refuses two operands of which no row could tell which is greater, or that they are equal. */
    void requireComparable(Expr left, Expr right, boolean ordering) {
        Type a = of(left);
        Type b = of(right);
        if (ordering && (a == Type.TRUTH || b == Type.TRUTH)) {
            throw new ExpressionException("true and false have no order");
        }
        String text = ordering ? writtenText(right) : null;
        if (text != null && Units.isSize(text)) {
            throw new ExpressionException(shown(text) + " is text (for a size, write " + text + " without quotes)");
        }
        if (text != null && text.matches("now|today|yesterday|tomorrow|.* ago")) {
            throw new ExpressionException(shown(text) + " is text" + hint(List.of(Type.TIME)));
        }
        if (a != b && a != Type.UNKNOWN && b != Type.UNKNOWN && !maySpell(left, a, b) && !maySpell(right, b, a)) {
            throw new ExpressionException(
                    "cannot compare " + words(left, a) + " with " + words(right, b) + hint(List.of(a, b)));
        }
    }

    private static boolean maySpell(Expr expr, Type type, Type wanted) {
        if (type != Type.TEXT || (wanted != Type.NUMBER && wanted != Type.TIME)) {
            return false;
        }
        return !(expr instanceof Expr.Constant constant && constant.value() instanceof String text)
                || (wanted == Type.NUMBER ? Values.number(text) != null : Values.instant(text) != null);
    }

    private static String hint(List<Type> types) {
        if (types.contains(Type.TIME)) {
            return " (write a time as '2024-05-01 12:00' in quotes, or as now() - 2h)";
        }
        if (types.contains(Type.DURATION)) {
            return types.contains(Type.TEXT)
                    ? " (put text in quotes, and a duration such as 2h in none)"
                    : " (give the number a unit, as in 90s)";
        }
        return types.contains(Type.TEXT) ? " (text goes in quotes; numbers, sizes, true and false do not)" : "";
    }

    private static String words(Expr expr, Type type) {
        return expr instanceof Expr.Constant constant ? shown(constant.value()) : type.words;
    }

    /** A constant as a query would have it. */
    static String shown(@Nullable Object value) {
        return switch (value) {
            case String text ->
                "'" + (text.length() > 60 ? text.substring(0, 60) + "…" : text).replaceAll("\\p{Cc}", " ") + "'";
            case Duration duration -> Units.spell(duration);
            case null, default -> String.valueOf(value);
        };
    }

    /** The text of a constant that stands in the expression itself; null for anything else. */
    static @Nullable String writtenText(@Nullable Expr expr) {
        return expr instanceof Expr.Constant constant
                        && constant.origin() != Expr.Origin.BOUND
                        && constant.value() instanceof String text
                ? text
                : null;
    }

    /** The elements of a list, or else the expression itself. */
    static List<Expr> each(Expr expr) {
        if (expr instanceof Expr.Constant constant && constant.value() instanceof List<?> values) {
            return values.stream()
                    .<Expr>map(value -> new Expr.Constant(value, constant.origin()))
                    .toList();
        }
        return expr instanceof Expr.ListOf ? expr.children() : List.of(expr);
    }
}
