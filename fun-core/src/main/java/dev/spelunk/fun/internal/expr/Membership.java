package dev.spelunk.fun.internal.expr;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An {@code in} list of constants, hashed so that a long one costs no more than a short one. */
final class Membership implements Predicate<@Nullable Object> {
    private final Collection<?> all;
    private final Set<String> texts = new HashSet<>();
    private final Set<Number> numbers = new HashSet<>();
    // Text equals a number that it spells, but never other text that spells the same number.
    private final Set<Number> spelled = new HashSet<>();
    private final List<@Nullable Object> others = new ArrayList<>();

    Membership(Collection<?> candidates) {
        all = candidates;
        for (Object candidate : candidates) {
            Number key = key(candidate);
            if (key != null) {
                (candidate instanceof String ? spelled : numbers).add(key);
            }
            if (candidate instanceof String text) {
                texts.add(text);
            } else if (key == null) {
                others.add(candidate);
            }
        }
    }

    @Override
    public boolean test(@Nullable Object value) {
        if (value instanceof String text) {
            return texts.contains(text) || (!numbers.isEmpty() && numbers.contains(key(text))) || scan(others, text);
        }
        if (value instanceof Number) {
            Number key = key(value);
            return numbers.contains(key) || spelled.contains(key);
        }
        return scan(value == null ? others : all, value);
    }

    static boolean scan(Collection<?> candidates, @Nullable Object value) {
        for (Object candidate : candidates) {
            if (Values.equal(value, candidate)) {
                return true;
            }
        }
        return false;
    }

    /** One form for numbers that are equal, such as 2 and 2.0; null for what equals no number. */
    private static @Nullable Number key(@Nullable Object value) {
        Number number = Numbers.of(value);
        if (number instanceof Double fraction) {
            Long whole = fraction.longValue();
            return fraction.isNaN() ? null : Numbers.compare(whole, fraction) == 0 ? (Number) whole : (Number) fraction;
        }
        return number;
    }
}
