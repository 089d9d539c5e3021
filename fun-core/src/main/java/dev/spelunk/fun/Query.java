package dev.spelunk.fun;

import dev.spelunk.fun.internal.Schema;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A sequence of rows that can be narrowed with an expression, which its source evaluates where it can.
 *
 * @param <T> the type of the rows
 */
public interface Query<T extends Row> extends Seq<T> {
    /**
     * The rows that pass the expression, such as {@code name like '*.log' and size > 1000000}. Each {@code ?} takes
     * the next argument as a value, never as syntax.
     *
     * @throws ExpressionException if the expression is malformed, names a field that the rows never have, or compares a
     *     field with a constant of the wrong kind
     */
    Query<T> where(String expression, @Nullable Object... arguments);

    /** A query with the same fields and conditions that tests other rows, such as ones saved from this source. */
    Query<T> over(Seq<T> rows);

    /** Says, a line each, what the source does itself and what is tested in Java. */
    String explain();

    /** The fields of every row, if they are fixed; empty if rows may have any fields. */
    List<String> fixedFields();

    /** A query that tests each of the rows. */
    static <T extends Row> Query<T> of(Seq<T> rows) {
        return of(rows, List.of());
    }

    /** A query that tests each of the rows, which have just these fields. */
    static <T extends Row> Query<T> of(Seq<T> rows, List<String> fixedFields) {
        return Schema.fixed(fixedFields).query(rows);
    }

    /** A query with pushdown. Pass no fixed fields if rows may have any. */
    static <T extends Row> Query<T> planned(Planner<T> planner, List<String> fixedFields) {
        return Schema.fixed(fixedFields).planned(planner);
    }
}
