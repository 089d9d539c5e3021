package dev.spelunk.fun.internal.query;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Criterion.Relation;
import dev.spelunk.fun.internal.expr.Evaluator;
import dev.spelunk.fun.internal.expr.Expr;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Restates an expression in the few shapes that a planner has to know. */
public final class Conditions {
    static final Set<Relation> ONE_WAY = Set.of(Relation.CONTAINS, Relation.LIKE, Relation.MATCHES);

    private Conditions() {}

    /** The conditions that all have to hold, with nested {@code and}s flattened. */
    static List<Criterion> conjuncts(Expr expr) {
        if (expr instanceof Expr.Constant constant && Boolean.TRUE.equals(constant.value())) {
            return List.of();
        } else if (!(expr instanceof Expr.And)) {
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
                    Criterion each = of(part);
                    any.addAll(each instanceof Criterion.Or nested ? nested.parts() : List.of(each));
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
            when isListOfScalars(constant) -> anyOf(field, Relation.EQUAL, constant);
            case Expr.Compare(Expr.Field(String field), Relation relation, Expr.Constant constant)
            when ONE_WAY.contains(relation) && isListOfScalars(constant) -> anyOf(field, relation, constant);
            default -> Opaque.criterion(fields(expr), _ -> expr, () -> "a test of " + fields(expr));
        };
    }

    private static boolean isListOfScalars(Expr.Constant constant) {
        return constant.value() instanceof List<?> values
                && !values.isEmpty()
                && values.stream().allMatch(Conditions::isScalar);
    }

    private static Criterion anyOf(String field, Relation relation, Expr.Constant list) {
        List<Criterion> tests = new ArrayList<>();
        for (Object value : (List<?>) requireNonNull(list.value())) {
            tests.add(new Criterion.Test(field, relation, value));
        }
        return new Criterion.Or(List.copyOf(tests));
    }

    /** Whether a value passes a test. A source that asks this cannot disagree with the language. */
    public static Predicate<@Nullable Object> valueTest(Relation relation, @Nullable Object constant) {
        return requireNonNull(
                Evaluator.againstConstant(new Expr.Compare(new Expr.Field(""), relation, new Expr.Constant(constant))));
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
