package dev.spelunk.fun.internal.query;

import dev.spelunk.fun.ExpressionException;
import java.util.List;

/**
 * The values that a field can have. A constant that is compared with the field is put into the field's own form, or
 * refused: left as it is, one of the wrong kind would select no rows, or all of them, without a word.
 */
@FunctionalInterface
public interface Domain {
    /**
     * The values that a constant stands for: at least one, and just one if {@code ordering}.
     *
     * @param ordering whether the comparison is by order, as with {@code <}, and not for equality
     * @throws ExpressionException from {@link #mismatch}
     */
    List<?> read(Object constant, boolean ordering);

    /** The refusal of a constant, where {@code expected} completes "the field holds". */
    static ExpressionException mismatch(String expected, Object constant) {
        return new ExpressionException("holds " + expected + ", not " + Types.shown(constant));
    }
}
