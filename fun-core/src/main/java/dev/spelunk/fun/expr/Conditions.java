package dev.spelunk.fun.expr;

import dev.spelunk.fun.Condition;
import dev.spelunk.fun.Condition.Relation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Restates an expression in the few shapes that a planner has to know. */
public final class Conditions {
    private static final Set<Relation> ONE_WAY = Set.of(Relation.CONTAINS, Relation.LIKE, Relation.MATCHES);

    private Conditions() {}

    /** The conditions that all have to hold, with nested {@code and}s flattened. */
    static List<Condition> conjuncts(Expr expr) {
        if (!(expr instanceof Expr.And)) {
            return List.of(of(expr));
        }
        List<Condition> all = new ArrayList<>();
        for (Expr part : expr.children()) {
            all.addAll(conjuncts(part));
        }
        return List.copyOf(all);
    }

    private static Condition of(Expr expr) {
        return switch (expr) {
            case Expr.And _ -> new Condition.And(conjuncts(expr));
            case Expr.Or(List<Expr> parts) -> {
                List<Condition> any = new ArrayList<>();
                for (Expr part : parts) {
                    any.add(of(part));
                }
                yield new Condition.Or(List.copyOf(any));
            }
            case Expr.Not(Expr operand) -> new Condition.Not(of(operand));
            case Expr.Compare(Expr.Field(String field), Relation relation, Expr.Constant constant)
            when isScalar(constant.value()) -> new Condition.Test(field, relation, constant.value());
            case Expr.Compare(Expr.Constant constant, Relation relation, Expr.Field(String field))
            when isScalar(constant.value()) && !ONE_WAY.contains(relation) ->
                new Condition.Test(field, mirror(relation), constant.value());
            case Expr.In(Expr.Constant constant, Expr.Field(String field))
            when constant.value() != null && isScalar(constant.value()) ->
                new Condition.Test(field, Relation.EQUAL, constant.value());
            case Expr.In(Expr.Field(String field), Expr.Constant constant)
            when constant.value() instanceof List<?> values
                    && !values.isEmpty()
                    && values.stream().allMatch(Conditions::isScalar) -> {
                List<Condition> tests = new ArrayList<>();
                values.forEach(value -> tests.add(new Condition.Test(field, Relation.EQUAL, value)));
                yield new Condition.Or(List.copyOf(tests));
            }
            default -> new Condition.Other(fields(expr));
        };
    }

    private static boolean isScalar(@Nullable Object value) {
        return !(value instanceof Collection<?>);
    }

    private static Relation mirror(Relation relation) {
        return switch (relation) {
            case LESS -> Relation.GREATER;
            case AT_MOST -> Relation.AT_LEAST;
            case GREATER -> Relation.LESS;
            case AT_LEAST -> Relation.AT_MOST;
            default -> relation;
        };
    }

    static Set<String> fields(Expr expr) {
        Set<String> names = new LinkedHashSet<>();
        if (expr instanceof Expr.Field(String name)) {
            names.add(name);
        }
        expr.children().forEach(child -> names.addAll(fields(child)));
        return Collections.unmodifiableSet(names);
    }

    public static Set<String> fields(Condition condition) {
        Set<String> names = new LinkedHashSet<>();
        switch (condition) {
            case Condition.And and -> and.parts().forEach(part -> names.addAll(part.fields()));
            case Condition.Or or -> or.parts().forEach(part -> names.addAll(part.fields()));
            case Condition.Not not -> names.addAll(not.operand().fields());
            case Condition.Test test -> names.add(test.field());
            default -> {}
        }
        return Collections.unmodifiableSet(names);
    }
}
