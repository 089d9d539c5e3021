package dev.spelunk.fun.internal.query;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Criterion.Relation;
import dev.spelunk.fun.ExpressionException;
import dev.spelunk.fun.internal.expr.Expr;
import dev.spelunk.fun.internal.expr.Lexer;
import dev.spelunk.fun.internal.expr.Parser;
import dev.spelunk.fun.internal.expr.Review;
import dev.spelunk.fun.internal.expr.Values;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns a {@link Criterion} into the expression that the parser would have made, under the same checks. */
public final class Expressions {
    /** A criterion may hold one part many times over, so that a small one can stand for a huge expression. */
    private static final int MOST_PARTS = 65_536;

    private final Review review;
    private int parts;

    private Expressions(Review review) {
        this.review = review;
    }

    static Expression of(Criterion criterion) {
        return review -> new Expressions(review).build(criterion, 0);
    }

    static Expression of(String text, @Nullable Object[] arguments) {
        return review -> new Parser(Lexer.withComments(text), arguments, review).whole();
    }

    public static Criterion parse(String text, @Nullable Object[] arguments) {
        Expression expression = of(text, Values.allBound(arguments));
        return Opaque.criterion(Conditions.fields(expression.build(Review.NONE)), expression, text::strip);
    }

    public static Criterion in(String field, Collection<?> values) {
        List<Criterion> tests = new ArrayList<>();
        for (Object value : values) {
            tests.add(new Criterion.Test(field, Relation.EQUAL, Values.bound(value)));
        }
        return tests.isEmpty()
                ? Opaque.criterion(Set.of(field), review -> in(review, field, List.of()), () -> field + " in ()")
                : new Criterion.Or(List.copyOf(tests));
    }

    public static Criterion truthOf(String field) {
        return Opaque.criterion(Set.of(field), review -> field(review, field), () -> field);
    }

    private Expr build(Criterion criterion, int depth) {
        if (depth > Parser.MAX_NESTING) {
            throw new ExpressionException("the condition is nested deeper than the limit of " + Parser.MAX_NESTING);
        } else if (++parts > MOST_PARTS) {
            throw new ExpressionException("the condition has more than the limit of " + MOST_PARTS + " parts");
        }
        return switch (criterion) {
            case Criterion.Test(String field, Relation relation, Object value) ->
                review.test(new Expr.Compare(field(review, field), requireNonNull(relation), constant(value)));
            case Criterion.Not(Criterion operand) -> new Expr.Not(build(operand, depth + 1));
            case Criterion.And(List<Criterion> all) -> allOf(all, depth);
            case Criterion.Or(List<Criterion> any) -> anyOf(any, depth);
            default -> Opaque.of(criterion).expression.build(review);
        };
    }

    private Expr allOf(List<Criterion> all, int depth) {
        List<Expr> built = new ArrayList<>();
        for (Criterion part : all) {
            built.add(build(part, depth + 1));
        }
        return built.isEmpty() ? new Expr.Constant(true) : new Expr.And(built);
    }

    /** A run of equalities on one field becomes an {@code in}, which is hashed. */
    private Expr anyOf(List<Criterion> any, int depth) {
        List<Expr> built = new ArrayList<>();
        for (int next = 0; next < any.size(); ) {
            Criterion first = any.get(next);
            List<@Nullable Object> values = new ArrayList<>();
            for (; next < any.size() && areEqualities(first, any.get(next)); next++) {
                values.add(((Criterion.Test) any.get(next)).value());
            }
            built.add(
                    values.isEmpty()
                            ? build(any.get(next++), depth + 1)
                            : in(review, ((Criterion.Test) first).field(), values));
        }
        return built.isEmpty() ? new Expr.Constant(false) : new Expr.Or(built);
    }

    private static boolean areEqualities(Criterion first, Criterion other) {
        return first instanceof Criterion.Test one
                && other instanceof Criterion.Test test
                && test.field().equals(one.field())
                && test.relation() == Relation.EQUAL
                && !(test.value() instanceof Collection);
    }

    private static Expr in(Review review, String field, List<@Nullable Object> values) {
        return review.test(new Expr.In(field(review, field), constant(values)));
    }

    private static Expr field(Review review, String name) {
        review.name(Schema.root(name), false);
        // Interned, so that a switch on the name finds it equal at a glance.
        return review.value(new Expr.Field(name.intern()));
    }

    private static Expr constant(@Nullable Object value) {
        return new Expr.Constant(Values.bound(value), Expr.Origin.BOUND);
    }
}
