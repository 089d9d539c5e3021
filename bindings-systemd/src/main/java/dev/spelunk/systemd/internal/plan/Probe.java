package dev.spelunk.systemd.internal.plan;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Fn;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Asks the query language itself whether a value passes a comparison, so that pushdown cannot disagree with it. */
final class Probe implements Predicate<Object> {
    private final Fn comparison;
    private final @Nullable Object constant;

    private Probe(Criterion.Relation relation, @Nullable Object constant) {
        this.comparison = Fn.lambda("|a, b| a " + operator(relation) + " b");
        this.constant = constant;
    }

    static String operator(Criterion.Relation relation) {
        return switch (relation) {
            case EQUAL -> "==";
            case NOT_EQUAL -> "!=";
            case LESS -> "<";
            case AT_MOST -> "<=";
            case GREATER -> ">";
            case AT_LEAST -> ">=";
            case CONTAINS -> "contains";
            case LIKE -> "like";
            case MATCHES -> "matches";
        };
    }

    static Predicate<Object> of(Criterion.Test test) {
        return of(test.relation(), test.value());
    }

    static Predicate<Object> of(Criterion.Relation relation, @Nullable Object constant) {
        return new Probe(relation, constant);
    }

    @Override
    public boolean test(Object value) {
        return Objects.equals(comparison.call(value, constant), true);
    }
}
