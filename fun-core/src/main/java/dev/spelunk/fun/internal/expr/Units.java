package dev.spelunk.fun.internal.expr;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sizes such as {@code 10K}, in powers of 1024, and durations such as {@code 15min}. */
public final class Units {
    static final String KNOWN = "sizes end in K, M, G, T or KiB, MiB, GiB, TiB, and durations in ms, s, min, h, d or w";
    private static final String PREFIXES = "KMGTP";
    private static final List<String> TIMES = List.of("ms", "s", "min", "h", "d", "w");
    private static final long[] MILLIS = {1, 1_000, 60_000, 3_600_000, 86_400_000, 604_800_000};

    private Units() {}

    static boolean isUnit(String word) {
        return power(word) > 0 || TIMES.contains(word);
    }

    private static int power(String unit) {
        if (unit.equals("k")) {
            return 1;
        }
        return unit.length() == 1 || (unit.length() == 3 && unit.endsWith("iB"))
                ? PREFIXES.indexOf(unit.charAt(0)) + 1
                : 0;
    }

    /** Whether text would be a size if it had no quotes. */
    public static boolean isSize(String text) {
        String unit = text.replaceFirst("^[0-9]+(\\.[0-9]+)?", "");
        return unit.length() < text.length() && power(unit) > 0;
    }

    /** A number or a {@code Duration}; null if it is too large. */
    static @Nullable Object apply(Number number, String unit) {
        BigDecimal amount = new BigDecimal(number.toString());
        int time = TIMES.indexOf(unit);
        BigDecimal exact = amount.multiply(BigDecimal.valueOf(time < 0 ? 1L << (10 * power(unit)) : MILLIS[time]));
        if (exact.toBigInteger().bitLength() >= Long.SIZE) {
            return null;
        }
        BigDecimal fraction = exact.remainder(BigDecimal.ONE);
        if (time >= 0) {
            return Duration.ofMillis(exact.longValue())
                    .plusNanos(fraction.movePointRight(6).longValue());
        }
        return fraction.signum() == 0 ? (Object) exact.longValue() : (Object) exact.doubleValue();
    }

    /** A duration as a query would have it. */
    public static String spell(Duration duration) {
        int unit = MILLIS.length - 2;
        long millis = (long) (Times.seconds(duration) * 1000);
        while (unit > 0 && millis % MILLIS[unit] != 0) {
            unit--;
        }
        return millis / MILLIS[unit] + TIMES.get(unit);
    }
}
