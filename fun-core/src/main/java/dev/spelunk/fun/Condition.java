package dev.spelunk.fun;

import dev.spelunk.fun.expr.Conditions;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A parsed {@code where} expression, as a {@link Planner} sees it. Bound arguments are already filled in. More kinds
 * may be added, so give a {@code switch} a default.
 *
 * <p>A repeated field passes a test when any of its values does, and a number equals all text that spells it:
 * {@code 3} equals {@code "3"} and {@code "03"}.
 */
public interface Condition {
    /** True when every part is. With no parts, it is always true. */
    record And(List<Condition> parts) implements Condition {}

    /** True when any part is. An {@code in} list arrives as one of these, with an equality for each value. */
    record Or(List<Condition> parts) implements Condition {}

    /** True when its operand is not. */
    record Not(Condition operand) implements Condition {}

    /** A field tested against a constant, with the field on the left. */
    record Test(String field, Relation relation, @Nullable Object value) implements Condition {}

    /** Anything else, with the fields that it reads. */
    record Other(Set<String> fields) implements Condition {}

    /** How a {@link Test} compares. */
    enum Relation {
        /** {@code ==} */
        EQUAL,
        /** {@code !=} */
        NOT_EQUAL,
        /** {@code <} */
        LESS,
        /** {@code <=} */
        AT_MOST,
        /** {@code >} */
        GREATER,
        /** {@code >=} */
        AT_LEAST,
        /** {@code contains} */
        CONTAINS,
        /** {@code like} */
        LIKE,
        /** {@code matches} */
        MATCHES
    }

    /** The names of the fields that this condition reads. */
    default Set<String> fields() {
        return Conditions.fields(this);
    }
}
