package dev.spelunk.fun.internal.expr;

import dev.spelunk.fun.ExpressionException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Arithmetic on times and durations. */
final class Times {
    private Times() {}

    /** The result, or null if this is no arithmetic on times or durations. */
    static @Nullable Object apply(char operator, Object left, Object right) {
        try {
            if (right instanceof Duration span) {
                return withDuration(operator, left, span);
            }
            if (left instanceof Duration span) {
                Number divisor = operator == '/' ? Numbers.of(right) : null;
                if (divisor != null) {
                    return duration(exact(span).divide(new BigDecimal(divisor.toString()), MathContext.DECIMAL128));
                }
                return operator == '+' || operator == '*' ? withDuration(operator, right, span) : null;
            }
            Instant end = operator == '-' ? Values.instant(left) : null;
            Instant start = end == null ? null : Values.instant(right);
            return end == null || start == null ? null : Duration.between(start, end);
        } catch (ArithmeticException | DateTimeException | NumberFormatException e) {
            throw new ExpressionException("overflow or division by zero in " + left + " " + operator + " " + right);
        }
    }

    private static @Nullable Object withDuration(char operator, Object left, Duration span) {
        if (operator == '*') {
            Number factor = Numbers.of(left);
            return factor == null ? null : duration(exact(span).multiply(new BigDecimal(factor.toString())));
        }
        if (operator == '/' || operator == '%') {
            return operator == '/' && left instanceof Duration whole
                    ? Numbers.apply('/', seconds(whole), seconds(span))
                    : null;
        }
        Duration step = operator == '+' ? span : span.negated();
        if (left instanceof Duration other) {
            return other.plus(step);
        }
        Instant time = Values.instant(left);
        return time == null ? null : time.plus(step);
    }

    static double seconds(Duration duration) {
        return exact(duration).doubleValue();
    }

    private static BigDecimal exact(Duration duration) {
        return BigDecimal.valueOf(duration.toSeconds()).add(BigDecimal.valueOf(duration.toNanosPart(), 9));
    }

    private static Duration duration(BigDecimal seconds) {
        return Duration.ofSeconds(
                seconds.toBigInteger().longValueExact(),
                seconds.remainder(BigDecimal.ONE).movePointRight(9).longValue());
    }
}
