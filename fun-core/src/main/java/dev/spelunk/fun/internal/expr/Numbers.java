package dev.spelunk.fun.internal.expr;

import dev.spelunk.fun.ExpressionException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The language's numbers: a whole one is a {@code Long}, any other a {@code Double}. */
final class Numbers {
    private static final Pattern DECIMAL = Pattern.compile("[-+]?[0-9]++(\\.[0-9]++)?([eE][-+]?[0-9]++)?");

    private Numbers() {}

    /** A number, or text that spells one, as a {@code Long} or {@code Double}; null for anything else. */
    static @Nullable Number of(@Nullable Object value) {
        if (value instanceof Long whole) {
            return whole;
        }
        return value instanceof String text ? parse(text) : value instanceof Number number ? widen(number) : null;
    }

    private static Number widen(Number value) {
        return switch (value) {
            case Number small
            when small instanceof Integer || small instanceof Short || small instanceof Byte -> small.longValue();
            case BigInteger big when big.bitLength() < Long.SIZE -> big.longValue();
            default -> value.doubleValue();
        };
    }

    static @Nullable Number parse(String text) {
        long small = 0;
        int length = 0;
        for (;
                length < text.length() && length < 18 && text.charAt(length) >= '0' && text.charAt(length) <= '9';
                length++) {
            small = small * 10 + text.charAt(length) - '0';
        }
        if (length == text.length() && length > 0) {
            return small;
        }
        if ((length == 0 && !text.startsWith("-") && !text.startsWith("+"))
                || !DECIMAL.matcher(text).matches()) {
            return null;
        }
        try {
            return Long.parseLong(text);
        } catch (NumberFormatException notWholeOrTooLarge) {
            double value = Double.parseDouble(text);
            return Double.isFinite(value) ? value : null;
        }
    }

    /** Compares exactly, also a long with a double. */
    static int compare(Number a, Number b) {
        if (a instanceof Long x && b instanceof Long y) {
            return Long.compare(x, y);
        }
        double x = a.doubleValue();
        double y = b.doubleValue();
        if (x != y) {
            return x < y ? -1 : x > y ? 1 : Values.UNORDERED;
        }
        return Math.abs(x) < 0x1p53 || Double.isInfinite(x) ? 0 : exact(a).compareTo(exact(b));
    }

    private static BigDecimal exact(Number number) {
        return number instanceof Long whole ? BigDecimal.valueOf(whole) : new BigDecimal(number.doubleValue());
    }

    /** Arithmetic. A missing operand gives a missing result, and {@code +} joins text. */
    static @Nullable Object apply(char operator, @Nullable Object left, @Nullable Object right) {
        if (left == null || right == null) {
            return null;
        }
        Number a = of(left);
        Number b = of(right);
        Object timed = a == null || b == null ? Times.apply(operator, left, right) : null;
        if (timed != null) {
            return timed;
        }
        if (operator == '+'
                && (a == null || b == null
                        ? Values.isText(left) || Values.isText(right)
                        : Values.isText(left) && Values.isText(right))) {
            return left.toString() + right;
        }
        if (a == null || b == null) {
            throw new ExpressionException("'" + operator + "' needs numbers, not '" + (a == null ? left : right) + "'");
        }
        if ((operator == '/' || operator == '%') && b.doubleValue() == 0) {
            throw new ExpressionException("division by zero in " + a + " " + operator + " " + b);
        }
        if (a instanceof Long x && b instanceof Long y && (operator != '/' || x % y == 0)) {
            return whole(operator, x, y);
        }
        double x = a.doubleValue();
        double y = b.doubleValue();
        return switch (operator) {
            case '+' -> x + y;
            case '-' -> x - y;
            case '*' -> x * y;
            case '/' -> x / y;
            default -> x % y;
        };
    }

    private static long whole(char operator, long x, long y) {
        try {
            return switch (operator) {
                case '+' -> Math.addExact(x, y);
                case '-' -> Math.subtractExact(x, y);
                case '*' -> Math.multiplyExact(x, y);
                case '/' -> Math.divideExact(x, y);
                default -> x % y;
            };
        } catch (ArithmeticException e) {
            throw new ExpressionException("integer overflow in " + x + " " + operator + " " + y);
        }
    }
}
