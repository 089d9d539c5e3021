package dev.spelunk.fun.internal.query;

import dev.spelunk.fun.Criterion.Relation;
import dev.spelunk.fun.ExpressionException;
import dev.spelunk.fun.internal.expr.Expr;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checks what a field is compared with against the source's schema, and puts constants into the field's own form. */
record Operands(Schema schema) {
    /** The same test, or one that means it. An error does not say where the test stands. */
    Expr fit(Expr test) {
        Expr left = test.children().getFirst();
        Expr right = test.children().getLast();
        Relation relation = test instanceof Expr.Compare compare ? compare.relation() : Relation.EQUAL;
        boolean ordering = relation != Relation.EQUAL && relation != Relation.NOT_EQUAL;
        if (!(left instanceof Expr.Constant)) {
            for (Expr value : right instanceof Expr.ListOf ? right.children() : List.of(right)) {
                requireQuotes(value);
            }
        }
        boolean mirrored = left instanceof Expr.Constant;
        if (Conditions.ONE_WAY.contains(relation)
                || !((mirrored ? right : left) instanceof Expr.Field field)
                || !((mirrored ? left : right) instanceof Expr.Constant constant)
                || schema.domain(field.name()) == null) {
            return test;
        }
        List<@Nullable Object> values = read(field.name(), constant.value(), ordering);
        boolean listed = constant.value() instanceof List;
        if (!listed && values.size() != 1) {
            Expr any = new Expr.In(field, new Expr.Constant(values));
            return relation == Relation.EQUAL ? any : new Expr.Not(any);
        }
        Expr fitted = new Expr.Constant(listed ? values : values.getFirst(), constant.origin());
        Expr first = mirrored ? fitted : field;
        Expr second = mirrored ? field : fitted;
        return test instanceof Expr.In ? new Expr.In(first, second) : new Expr.Compare(first, relation, second);
    }

    private void requireQuotes(Expr value) {
        if (value instanceof Expr.Field(String name) && schema.takesForText(name)) {
            throw new ExpressionException("unknown field '" + name + "' (put text in quotes)");
        }
    }

    private List<@Nullable Object> read(String field, @Nullable Object constant, boolean ordering) {
        Domain domain = schema.domain(field);
        List<@Nullable Object> values = new ArrayList<>();
        for (Object each : constant instanceof List<?> list ? list : Collections.singletonList(constant)) {
            if (each == null || domain == null) {
                values.add(each);
                continue;
            }
            try {
                values.addAll(domain.read(each, ordering));
            } catch (ExpressionException mismatch) {
                throw new ExpressionException("the field " + field + " " + mismatch.getMessage());
            }
        }
        return Collections.unmodifiableList(values);
    }
}
