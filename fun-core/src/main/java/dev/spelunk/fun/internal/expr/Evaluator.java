package dev.spelunk.fun.internal.expr;

import dev.spelunk.fun.Row;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An expression made ready to run: patterns are compiled once, and nothing is looked up by kind again. */
@FunctionalInterface
public interface Evaluator {
    /** Evaluates against a {@link Row} for fields, or an array for a lambda's parameters. */
    @Nullable
    Object evaluate(Object scope);

    static Evaluator of(Expr expr) {
        return switch (expr) {
            case Expr.Constant constant -> _ -> constant.value();
            case Expr.Field(String name) -> field(name);
            case Expr.Parameter(int index) -> scope -> ((Object[]) scope)[index];
            case Expr.Member member -> {
                Evaluator target = of(member.target());
                Evaluator key = of(member.key());
                yield scope -> Values.member(target.evaluate(scope), key.evaluate(scope));
            }
            case Expr.ListOf(List<Expr> elements) -> list(elements)::apply;
            case Expr.Call(Builtin function, List<Expr> given) -> {
                Function<Object, List<@Nullable Object>> arguments = list(given);
                yield scope -> function.apply(arguments.apply(scope));
            }
            case Expr.Arithmetic(List<Expr> operands, String operators) -> arithmetic(each(operands), operators);
            case Expr.Compare compare -> test(expr, right -> Relations.test(compare.relation(), right));
            case Expr.In _ -> test(expr, Relations::in);
            case Expr.Not not -> {
                Evaluator operand = of(not.operand());
                yield scope -> !Values.isTrue(operand.evaluate(scope));
            }
            case Expr.And(List<Expr> parts) -> stopAt(false, each(parts));
            case Expr.Or(List<Expr> parts) -> stopAt(true, each(parts));
        };
    }

    private static Evaluator[] each(List<Expr> exprs) {
        Evaluator[] evaluators = new Evaluator[exprs.size()];
        for (int i = 0; i < evaluators.length; i++) {
            evaluators[i] = of(exprs.get(i));
        }
        return evaluators;
    }

    /** A dotted name is a field of that whole name, or else a path into the field that its first part names. */
    private static Evaluator field(String name) {
        String[] path = name.split("\\.", -1);
        return scope -> {
            Object value = ((Row) scope).field(name);
            if (value == null && path.length > 1) {
                value = scope;
                for (String key : path) {
                    value = Values.member(value, key);
                }
            }
            return value;
        };
    }

    private static Function<Object, List<@Nullable Object>> list(List<Expr> exprs) {
        Evaluator[] elements = each(exprs);
        return scope -> {
            List<@Nullable Object> values = new ArrayList<>(elements.length);
            for (Evaluator element : elements) {
                values.add(element.evaluate(scope));
            }
            return Collections.unmodifiableList(values);
        };
    }

    private static Evaluator arithmetic(Evaluator[] operands, String operators) {
        return scope -> {
            Object result = operands[0].evaluate(scope);
            for (int i = 1; i < operands.length; i++) {
                result = Numbers.apply(operators.charAt(i - 1), result, operands[i].evaluate(scope));
            }
            return result;
        };
    }

    /** The test of the left-hand value, if this compares one with a constant. */
    static @Nullable Predicate<@Nullable Object> againstConstant(Expr expr) {
        if (expr instanceof Expr.Compare compare && compare.right() instanceof Expr.Constant constant) {
            return Shortcuts.of(compare.relation(), constant.value());
        }
        if (expr instanceof Expr.In in
                && in.candidates() instanceof Expr.Constant constant
                && constant.value() instanceof List<?> values) {
            return Relations.anyValue(new Membership(values));
        }
        return null;
    }

    private static Evaluator test(Expr expr, Function<@Nullable Object, Predicate<@Nullable Object>> against) {
        Evaluator left = of(expr.children().getFirst());
        Predicate<@Nullable Object> test = againstConstant(expr);
        if (test != null) {
            return scope -> test.test(left.evaluate(scope));
        }
        Evaluator right = of(expr.children().getLast());
        return scope -> against.apply(right.evaluate(scope)).test(left.evaluate(scope));
    }

    private static Evaluator stopAt(boolean decisive, Evaluator[] parts) {
        return scope -> {
            for (Evaluator part : parts) {
                if (Values.isTrue(part.evaluate(scope)) == decisive) {
                    return decisive;
                }
            }
            return !decisive;
        };
    }
}
