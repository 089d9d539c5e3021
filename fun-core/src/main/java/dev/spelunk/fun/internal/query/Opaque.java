package dev.spelunk.fun.internal.query;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.ExpressionException;
import java.util.AbstractSet;
import java.util.Iterator;
import java.util.Set;
import java.util.function.Supplier;

/**
 * The fields of a {@link Criterion.Other}, with the expression that reads them. The record is released with that one
 * component, so the expression travels inside the set.
 */
final class Opaque extends AbstractSet<String> {
    final Expression expression;

    /** For {@code explain()}. */
    final Supplier<String> text;

    private final Set<String> fields;

    private Opaque(Set<String> fields, Expression expression, Supplier<String> text) {
        this.fields = fields;
        this.expression = expression;
        this.text = text;
    }

    static Criterion criterion(Set<String> fields, Expression expression, Supplier<String> text) {
        return new Criterion.Other(new Opaque(fields, expression, text));
    }

    /** Throws for a condition that is known only by its fields, or that is of someone else's kind. */
    static Opaque of(Criterion condition) {
        if (condition instanceof Criterion.Other other && other.fields() instanceof Opaque opaque) {
            return opaque;
        }
        throw new ExpressionException(
                condition + " does not say what to test (build conditions with Criterion.field or Criterion.parse)");
    }

    @Override
    public Iterator<String> iterator() {
        return fields.iterator();
    }

    @Override
    public int size() {
        return fields.size();
    }
}
