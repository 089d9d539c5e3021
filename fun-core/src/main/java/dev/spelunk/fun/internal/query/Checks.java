package dev.spelunk.fun.internal.query;

import static dev.spelunk.fun.internal.query.Types.shown;
import static dev.spelunk.fun.internal.query.Types.writtenText;

import dev.spelunk.fun.Criterion.Relation;
import dev.spelunk.fun.ExpressionException;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.internal.expr.Builtin;
import dev.spelunk.fun.internal.expr.Evaluator;
import dev.spelunk.fun.internal.expr.Expr;
import dev.spelunk.fun.internal.expr.Review;
import java.time.Instant;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Refuses what cannot be meant in one clause, and works out its constant parts, so that a planner can use them. */
final class Checks implements Review {
    final Doubts doubts;
    private final Schema schema;
    private final Types types;
    private final IdentityHashMap<Expr, Expr> firstArguments = new IdentityHashMap<>();
    private @Nullable Instant now;

    Checks(Schema schema) {
        this.schema = schema;
        this.types = new Types(schema);
        this.doubts = new Doubts(types);
    }

    boolean readsTheClock() {
        return now != null;
    }

    @Override
    public void name(String field, boolean quoted) {
        doubts.name(field, quoted);
    }

    @Override
    public Expr value(Expr value) {
        switch (value) {
            case Expr.Field(String name) -> requireMembers(name);
            case Expr.Member(Expr.Field(String name), Expr _)
            when holdsOneScalar(name) ->
                throw new ExpressionException(
                        "the field " + name + " is no list (for a part of text, write " + name + " like 'a*')");
            case Expr.Call call
            when call.function() == Builtin.NOW -> {
                now = now == null ? Instant.now() : now;
                return new Expr.Constant(now);
            }
            case Expr.Call call -> {
                Expr result = folded(value);
                firstArguments.put(result, call.arguments().getFirst());
                return result;
            }
            case Expr.Arithmetic arithmetic -> {
                requireNoDate(arithmetic);
                var _ = types.of(value);
                return folded(value);
            }
            default -> {}
        }
        return value;
    }

    private boolean holdsOneScalar(String name) {
        RowField field = schema.field(name);
        return schema.isFixed() && field != null && field.type() != RowField.Type.ANY && !field.isRepeated();
    }

    private void requireMembers(String name) {
        String root = Schema.root(name);
        if (root.length() == name.length() || schema.field(name) != null) {
            return;
        }
        boolean length = List.of(".length", ".len", ".size", ".count").contains(name.substring(root.length()));
        if (types.of(new Expr.Field(root)) != Types.Type.UNKNOWN && (length || schema.knows(root))) {
            throw new ExpressionException("the field " + root + " has no member " + name.substring(root.length() + 1)
                    + (length ? " (write len(" + root + "))" : ""));
        }
        doubts.member(name);
    }

    private static void requireNoDate(Expr.Arithmetic arithmetic) {
        List<Expr> parts = arithmetic.operands();
        if ((arithmetic.operators().equals("--") || arithmetic.operators().equals("//"))
                && whole(parts.get(0), 1900, 2200) > 0
                && whole(parts.get(1), 1, 12) > 0
                && whole(parts.get(2), 1, 31) > 0) {
            throw new ExpressionException(String.format(
                    Locale.ROOT,
                    "a date without quotes is arithmetic (write '%d-%02d-%02d')",
                    whole(parts.get(0), 1900, 2200),
                    whole(parts.get(1), 1, 12),
                    whole(parts.get(2), 1, 31)));
        }
    }

    /** A written whole number in the range, or else -1. */
    private static long whole(Expr expr, long low, long high) {
        return expr instanceof Expr.Constant(Long number, Expr.Origin origin)
                        && origin == Expr.Origin.WRITTEN
                        && number >= low
                        && number <= high
                ? number
                : -1;
    }

    private static Expr folded(Expr expr) {
        if (!expr.children().stream().allMatch(Expr.Constant.class::isInstance)) {
            return expr;
        }
        try {
            return Expr.Constant.from(expr.children(), Evaluator.of(expr).evaluate(List.of()));
        } catch (ExpressionException failure) {
            // It fails again if a row ever gets that far.
            return expr;
        }
    }

    @Override
    public Expr test(Expr test) {
        Expr left = test.children().getFirst();
        Expr right = test.children().getLast();
        Relation relation = test instanceof Expr.Compare compare ? compare.relation() : Relation.EQUAL;
        if (left instanceof Expr.Constant && right instanceof Expr.Constant && !left.equals(right)) {
            requireNoName(firstArguments.getOrDefault(left, left));
        }
        String candidates = test instanceof Expr.In ? writtenText(right) : null;
        if (candidates != null && candidates.contains(",")) {
            StringJoiner list = new StringJoiner(", ", "(", ")");
            List.of(candidates.split(",", 5)).forEach(each -> list.add(shown(each.strip())));
            throw new ExpressionException("in takes a list, not text with commas (write in " + list + ")");
        }
        Expr fitted = new Operands(schema).fit(test);
        if (!Conditions.ONE_WAY.contains(relation) && !isReadByDomain(left, right) && !isReadByDomain(right, left)) {
            for (Expr value : Types.each(right)) {
                types.requireComparable(left, value, relation != Relation.EQUAL && relation != Relation.NOT_EQUAL);
            }
        }
        doubts.test(test, relation);
        return fitted;
    }

    private boolean isReadByDomain(Expr field, Expr constant) {
        return field instanceof Expr.Field(String name)
                && schema.domain(name) != null
                && constant instanceof Expr.Constant;
    }

    /** Refuses text that stands where a field would, and looks like one. */
    private void requireNoName(Expr expr) {
        String text = writtenText(expr);
        if (text == null || !text.matches("[A-Za-z_][A-Za-z0-9_]*")) {
            return;
        }
        boolean likely = expr instanceof Expr.Constant constant && constant.origin() == Expr.Origin.DOUBLE_QUOTES;
        if (schema.knows(text) || (!schema.isFixed() && likely)) {
            throw new ExpressionException("a field's name in quotes is text (write " + text + " without them)");
        }
    }

    @Override
    public void condition(@Nullable Expr before, String joiner, Expr part) {
        boolean either = joiner.equals("or") || joiner.equals("||");
        if (joiner.equals("||") && before != null && types.of(before) != Types.Type.TRUTH && startsWithText(part)) {
            throw new ExpressionException("|| means or (join text with +, as in name + '.x')");
        }
        // A lone 0 or 1 starts a clause that a program puts together.
        if (part instanceof Expr.Constant constant
                && constant.origin() != Expr.Origin.BOUND
                && constant.value() != null
                && !(constant.value() instanceof Boolean)
                && (whole(part, 0, 1) < 0 || (either && before != null))) {
            throw new ExpressionException(shown(constant.value()) + " is a value, not a test (write "
                    + likelyTest(either ? before : null, constant.value()) + ")");
        }
        if (either) {
            doubts.alternative(part);
        }
    }

    private static boolean startsWithText(Expr expr) {
        return expr.children().isEmpty()
                ? writtenText(expr) != null
                : startsWithText(expr.children().getFirst());
    }

    private static String likelyTest(@Nullable Expr before, Object value) {
        if (before instanceof Expr.Compare(Expr.Field(String field), Relation relation, Expr.Constant first)) {
            return relation == Relation.LIKE || relation == Relation.CONTAINS || relation == Relation.MATCHES
                    ? field + " " + relation.name().toLowerCase(Locale.ROOT) + " " + shown(value)
                    : field + (relation == Relation.NOT_EQUAL ? " not in (" : " in (") + shown(first.value()) + ", "
                            + shown(value) + ")";
        }
        return "a field and an operator before it, as in name == " + shown(value);
    }
}
