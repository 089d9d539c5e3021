package dev.spelunk.fun;

import dev.spelunk.fun.expr.StringLambda;
import org.jspecify.annotations.Nullable;

/** A function of any number of arguments. */
@FunctionalInterface
public interface Fn {
    /** Calls the function. */
    @Nullable
    Object call(@Nullable Object... arguments);

    /**
     * A function from text such as {@code |a, b| a + b}. It can reach nothing but its arguments and the language's
     * own pure functions.
     *
     * @throws ExpressionException if the text is malformed
     */
    static Fn lambda(String text) {
        return StringLambda.parse(text);
    }
}
