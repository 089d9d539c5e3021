package dev.spelunk.fun.internal.expr;

import dev.spelunk.fun.Criterion.Relation;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Turns a relation and its right-hand value into a test of the left-hand value. */
final class Relations {
    private Relations() {}

    static Predicate<@Nullable Object> test(Relation relation, @Nullable Object right) {
        if (right instanceof Collection<?> values && !values.isEmpty()) {
            List<Predicate<@Nullable Object>> tests =
                    values.stream().map(each -> single(relation, each)).toList();
            Predicate<@Nullable Object> any = anyValue(left -> tests.stream().anyMatch(test -> test.test(left)));
            boolean equality = relation == Relation.EQUAL || relation == Relation.NOT_EQUAL;
            return left -> equality && left instanceof Collection<?> others
                    ? sameElements(others, values) == (relation == Relation.EQUAL)
                    : any.test(left);
        }
        return anyValue(single(relation, right instanceof Collection<?> ? null : right));
    }

    static Predicate<@Nullable Object> in(@Nullable Object candidates) {
        return anyValue(left -> candidates instanceof Collection<?> values
                ? Membership.scan(values, left)
                : candidates != null && Values.equal(left, candidates));
    }

    private static boolean sameElements(Collection<?> a, Collection<?> b) {
        var others = b.iterator();
        return a.size() == b.size() && a.stream().allMatch(each -> Values.equal(each, others.next()));
    }

    /** A repeated field passes when any of its values does; with no values it is missing. */
    static Predicate<@Nullable Object> anyValue(Predicate<@Nullable Object> test) {
        return left -> {
            if (left instanceof String || left instanceof Long || !(left instanceof Collection<?> values)) {
                return test.test(left);
            }
            return values.isEmpty() ? test.test(null) : values.stream().anyMatch(test);
        };
    }

    private static Predicate<@Nullable Object> single(Relation relation, @Nullable Object right) {
        return switch (relation) {
            case EQUAL -> left -> Values.equal(left, right);
            case NOT_EQUAL -> left -> !Values.equal(left, right);
            case LESS -> left -> Values.compare(right, left) > 0;
            case AT_MOST -> left -> Values.compare(right, left) >= 0;
            case GREATER -> left -> Values.compare(left, right) > 0;
            case AT_LEAST -> left -> Values.compare(left, right) >= 0;
            case CONTAINS ->
                left -> Values.isText(left) && right != null
                        ? String.valueOf(left).contains(right.toString())
                        : left != null && Values.equal(left, right);
            case LIKE -> right == null ? _ -> false : onText(new Glob(right.toString())::matches);
            case MATCHES -> right == null ? _ -> false : onText(new Regex(right.toString())::isFoundIn);
        };
    }

    private static Predicate<@Nullable Object> onText(Predicate<String> test) {
        return left -> left != null && test.test(left.toString());
    }
}
