package dev.spelunk.fun.internal.expr;

import org.jspecify.annotations.Nullable;

/**
 * Sees each part of an expression as it is parsed. It may replace the part, or refuse it with an
 * {@code ExpressionException}, to which the parser adds the place.
 */
public interface Review {
    /** For lambdas and templates, of whose values nothing is known. */
    Review NONE = new Review() {};

    /** A field's name, which is {@code quoted} if it stands in backticks. */
    default void name(String field, boolean quoted) {}

    /** Any operand of a comparison or of arithmetic. */
    default Expr value(Expr value) {
        return value;
    }

    /** A comparison or an {@code in}. */
    default Expr test(Expr test) {
        return test;
    }

    /** A part whose truth counts. {@code joiner} is the operator between it and the part {@code before} it, if any. */
    default void condition(@Nullable Expr before, String joiner, Expr part) {}
}
