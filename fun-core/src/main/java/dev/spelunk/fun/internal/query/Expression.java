package dev.spelunk.fun.internal.query;

import dev.spelunk.fun.internal.expr.Expr;
import dev.spelunk.fun.internal.expr.Review;

/** A condition as it was given, in text or as a value. It is built anew under the checks of each source. */
@FunctionalInterface
interface Expression {
    Expr build(Review review);
}
