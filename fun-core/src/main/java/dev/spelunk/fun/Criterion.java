package dev.spelunk.fun;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.internal.expr.Values;
import dev.spelunk.fun.internal.query.Conditions;
import dev.spelunk.fun.internal.query.CriterionText;
import dev.spelunk.fun.internal.query.Expressions;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A condition on rows, as an immutable value. You build one and pass it to {@link Query#where(Criterion)}:
 *
 * {@snippet :
 * Criterion largeLogs = Criterion.field("size").greaterThan(1 << 20).and(Criterion.field("name").like("*.log"));
 * }
 *
 * <p>A {@link Planner} gets a query's conditions in the same form, also those that were written as text. More kinds may
 * be added, so give a {@code switch} a default.
 *
 * <p>A repeated field passes a test when any of its values does, and a number equals all text that spells it:
 * {@code 3} equals {@code "3"} and {@code "03"}.
 *
 * <p>{@code toString()} is for people. It cuts long values, so do not parse it.
 */
public interface Criterion {
    /** True when every part is. With no parts, it is always true. */
    record And(List<Criterion> parts) implements Criterion {
        @Override
        public String toString() {
            return CriterionText.of(this);
        }
    }

    /** True when any part is. An {@code in} list arrives as one of these, with an equality for each value. */
    record Or(List<Criterion> parts) implements Criterion {
        @Override
        public String toString() {
            return CriterionText.of(this);
        }
    }

    /** True when its operand is not. */
    record Not(Criterion operand) implements Criterion {
        @Override
        public String toString() {
            return CriterionText.of(this);
        }
    }

    /** A field tested against a constant, with the field on the left. */
    record Test(String field, Relation relation, @Nullable Object value) implements Criterion {
        // These two are written out, since the generated ones take a new JVM tens of milliseconds to link.

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Test test
                    && Objects.equals(field, test.field)
                    && relation == test.relation
                    && Objects.equals(value, test.value);
        }

        @Override
        public int hashCode() {
            return Objects.hash(field, relation, value);
        }

        @Override
        public String toString() {
            return CriterionText.of(this);
        }
    }

    /** Anything else, with the fields that it reads. A query takes only one that came from a query or from this class. */
    record Other(Set<String> fields) implements Criterion {
        @Override
        public String toString() {
            return CriterionText.of(this);
        }
    }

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

    /** Starts a test of one field. A dot in the name leads into a map, as in {@code env.HOME}. */
    static Field field(String name) {
        return new Field(requireNonNull(name));
    }

    /**
     * A condition that is written in the query language, for what {@link #field} cannot say: functions, arithmetic,
     * {@code now()}, or a comparison of two fields. Each {@code ?} takes the next argument as a value.
     *
     * @throws ExpressionException if the expression is malformed
     */
    static Criterion parse(String expression, @Nullable Object... arguments) {
        return Expressions.parse(requireNonNull(expression), arguments);
    }

    /** True when all of the conditions are, and so always if there are none. */
    static Criterion allOf(Collection<? extends Criterion> conditions) {
        List<Criterion> parts = new ArrayList<>();
        conditions.forEach(each -> parts.addAll(each instanceof And and ? and.parts() : List.of(each)));
        return parts.size() == 1 ? parts.getFirst() : new And(List.copyOf(parts));
    }

    /** True when any of the conditions is, and so never if there are none. */
    static Criterion anyOf(Collection<? extends Criterion> conditions) {
        List<Criterion> parts = new ArrayList<>();
        conditions.forEach(each -> parts.addAll(each instanceof Or or ? or.parts() : List.of(each)));
        return parts.size() == 1 ? parts.getFirst() : new Or(List.copyOf(parts));
    }

    /** True when both this and the other are. */
    default Criterion and(Criterion other) {
        return allOf(List.of(this, other));
    }

    /** True when this or the other is. */
    default Criterion or(Criterion other) {
        return anyOf(List.of(this, other));
    }

    /** True when this is not. */
    default Criterion negate() {
        return new Not(this);
    }

    /** A field that waits for its test. Each method takes its values as a {@code ?} does. */
    final class Field {
        private final String name;

        private Field(String name) {
            this.name = name;
        }

        private Criterion test(Relation relation, @Nullable Object value) {
            return new Test(name, relation, Values.bound(value));
        }

        /** {@code field == value} */
        public Criterion equalTo(@Nullable Object value) {
            return test(Relation.EQUAL, value);
        }

        /** {@code field != value} */
        public Criterion notEqualTo(@Nullable Object value) {
            return test(Relation.NOT_EQUAL, value);
        }

        /** {@code field < value} */
        public Criterion lessThan(Object value) {
            return test(Relation.LESS, requireNonNull(value));
        }

        /** {@code field <= value} */
        public Criterion atMost(Object value) {
            return test(Relation.AT_MOST, requireNonNull(value));
        }

        /** {@code field > value} */
        public Criterion greaterThan(Object value) {
            return test(Relation.GREATER, requireNonNull(value));
        }

        /** {@code field >= value} */
        public Criterion atLeast(Object value) {
            return test(Relation.AT_LEAST, requireNonNull(value));
        }

        /** {@code field between low and high}, with both ends included. */
        public Criterion between(Object low, Object high) {
            return atLeast(low).and(atMost(high));
        }

        /** {@code field in values}. No row passes if there are none. */
        public Criterion in(Collection<?> values) {
            return Expressions.in(name, values);
        }

        /** {@code field contains value}: text has this part, or a repeated field has this value. */
        public Criterion contains(Object value) {
            return test(Relation.CONTAINS, requireNonNull(value));
        }

        /** {@code field like glob}: the whole text fits a shell pattern, such as {@code *.log}. */
        public Criterion like(String glob) {
            return test(Relation.LIKE, requireNonNull(glob));
        }

        /** {@code field ilike glob}, which ignores case. */
        public Criterion ilike(String glob) {
            return test(Relation.LIKE, Values.globInAnyCase(requireNonNull(glob)));
        }

        /** {@code field matches regex}: a Java regular expression is found in the text. */
        public Criterion matches(String regex) {
            return test(Relation.MATCHES, requireNonNull(regex));
        }

        /** {@code field is null}: the row lacks the field. */
        public Criterion isNull() {
            return equalTo(null);
        }

        /** {@code field is not null} */
        public Criterion isNotNull() {
            return notEqualTo(null);
        }

        /** The field alone as a condition: it is there, and is not false, zero or empty. */
        public Criterion isTrue() {
            return Expressions.truthOf(name);
        }
    }
}
