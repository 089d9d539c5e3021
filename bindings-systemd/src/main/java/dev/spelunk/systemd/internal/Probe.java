package dev.spelunk.systemd.internal;

import dev.spelunk.fun.Condition;
import dev.spelunk.fun.Fn;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Asks the query language itself whether a value passes a comparison, so that pushdown cannot disagree with it. */
final class Probe implements Predicate<Object> {
    private static final Map<Condition.Relation, String> OPERATORS = Map.of(
            Condition.Relation.EQUAL, "==",
            Condition.Relation.LESS, "<",
            Condition.Relation.AT_MOST, "<=",
            Condition.Relation.GREATER, ">",
            Condition.Relation.AT_LEAST, ">=");

    private final Fn comparison;
    private final @Nullable Object constant;

    private Probe(Condition.Relation relation, @Nullable Object constant) {
        this.comparison = Fn.lambda("|a, b| a " + OPERATORS.get(relation) + " b");
        this.constant = constant;
    }

    static boolean isComparison(Condition.Test test) {
        return OPERATORS.containsKey(test.relation());
    }

    static Predicate<Object> of(Condition.Test test) {
        return of(test.relation(), test.value());
    }

    static Predicate<Object> of(Condition.Relation relation, @Nullable Object constant) {
        return new Probe(relation, constant);
    }

    @Override
    public boolean test(Object value) {
        return Objects.equals(comparison.call(value, constant), true);
    }
}
