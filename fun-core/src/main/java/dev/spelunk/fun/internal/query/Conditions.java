package dev.spelunk.fun.internal.query;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Criterion.Relation;
import dev.spelunk.fun.internal.expr.Expr;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Restates an expression in the few shapes that a planner has to know. */
public final class Conditions {
    static final Set<Relation> ONE_WAY = Set.of(Relation.CONTAINS, Relation.LIKE, Relation.MATCHES);

    private Conditions() {}

    /** The conditions that all have to hold, with nested {@code and}s flattened. */
    static List<Criterion> conjuncts(Expr expr) {
        if (!(expr instanceof Expr.And)) {
            return List.of(of(expr));
        }
        List<Criterion> all = new ArrayList<>();
        for (Expr part : expr.children()) {
            all.addAll(conjuncts(part));
        }
        return List.copyOf(all);
    }

    private static Criterion of(Expr expr) {
        return switch (expr) {
            case Expr.And _ -> new Criterion.And(conjuncts(expr));
            case Expr.Or(List<Expr> parts) -> {
                List<Criterion> any = new ArrayList<>();
                for (Expr part : parts) {
                    any.add(of(part));
                }
                yield new Criterion.Or(List.copyOf(any));
            }
            case Expr.Not(Expr operand) -> new Criterion.Not(of(operand));
            case Expr.Compare(Expr.Field(String field), Relation relation, Expr.Constant constant)
            when isScalar(constant.value()) -> new Criterion.Test(field, relation, constant.value());
            case Expr.Compare(Expr.Constant constant, Relation relation, Expr.Field(String field))
            when isScalar(constant.value()) && !ONE_WAY.contains(relation) ->
                new Criterion.Test(field, mirror(relation), constant.value());
            case Expr.In(Expr.Constant constant, Expr.Field(String field))
            when constant.value() != null && isScalar(constant.value()) ->
                new Criterion.Test(field, Relation.EQUAL, constant.value());
            case Expr.In(Expr.Field(String field), Expr.Constant constant)
            when constant.value() instanceof List<?> values
                    && !values.isEmpty()
                    && values.stream().allMatch(Conditions::isScalar) -> {
                List<Criterion> tests = new ArrayList<>();
                values.forEach(value -> tests.add(new Criterion.Test(field, Relation.EQUAL, value)));
                yield new Criterion.Or(List.copyOf(tests));
            }
            default -> new Criterion.Other(fields(expr));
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

    public static Set<String> fields(Expr expr) {
        Set<String> names = new LinkedHashSet<>();
        if (expr instanceof Expr.Field(String name)) {
            names.add(name);
        }
        expr.children().forEach(child -> names.addAll(fields(child)));
        return Collections.unmodifiableSet(names);
    }

    public static Set<String> fields(Criterion condition) {
        Set<String> names = new LinkedHashSet<>();
        switch (condition) {
            case Criterion.And and -> and.parts().forEach(part -> names.addAll(part.fields()));
            case Criterion.Or or -> or.parts().forEach(part -> names.addAll(part.fields()));
            case Criterion.Not not -> names.addAll(not.operand().fields());
            case Criterion.Test test -> names.add(test.field());
            default -> {}
        }
        return Collections.unmodifiableSet(names);
    }
}
