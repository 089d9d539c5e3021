package dev.spelunk.fun;

import dev.spelunk.fun.internal.query.Conditions;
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
public interface Criterion {
    /** True when every part is. With no parts, it is always true. */
    record And(List<Criterion> parts) implements Criterion {}

    /** True when any part is. An {@code in} list arrives as one of these, with an equality for each value. */
    record Or(List<Criterion> parts) implements Criterion {}

    /** True when its operand is not. */
    record Not(Criterion operand) implements Criterion {}

    /** A field tested against a constant, with the field on the left. */
    record Test(String field, Relation relation, @Nullable Object value) implements Criterion {}

    /** Anything else, with the fields that it reads. */
    record Other(Set<String> fields) implements Criterion {}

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
