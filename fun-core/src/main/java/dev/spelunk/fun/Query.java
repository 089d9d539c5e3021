package dev.spelunk.fun;

import dev.spelunk.fun.internal.query.FilteredQuery;
import dev.spelunk.fun.internal.query.Schema;
import dev.spelunk.fun.internal.query.Selection;
import dev.spelunk.fun.internal.query.Where;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A sequence of rows that can be narrowed with an expression, which its source evaluates where it can.
 *
 * @param <T> the type of the rows
 */
public interface Query<T extends Row> extends Seq<T> {
    /**
     * The rows that pass the expression, such as {@code name like '*.log' and size > 1M}. Each {@code ?} takes
     * the next argument as a value, never as syntax.
     *
     * @throws ExpressionException if the expression is malformed, names a field that the rows never have, or cannot be
     *     meant, as when it compares a time with a number
     */
    Query<T> where(String expression, @Nullable Object... arguments);

    /**
     * The rows that pass a condition. It is checked and evaluated as the same condition in text would be, with each of
     * its values bound to a {@code ?}.
     *
     * @throws ExpressionException if it names a field that the rows never have, or cannot be meant
     */
    default Query<T> where(Criterion condition) {
        return new FilteredQuery<>(this, new Where(Schema.of(this)).and(condition));
    }

    /**
     * The conditions that a row has to pass, as a {@link Planner} would get them for a run that starts now. Any query
     * with the same fields takes them. A class that implements only the {@code where} for text knows of none.
     */
    default List<Criterion> conditions() {
        return List.of();
    }

    /** Those of the {@link #conditions()} that the source answers by an index, and so without reading every row. */
    default List<Criterion> indexedConditions() {
        return List.of();
    }

    /** A query with the same fields and conditions that tests other rows, such as ones saved from this source. */
    Query<T> over(Seq<T> rows);

    /**
     * Rows of just these fields, each given as {@code name} or {@code alias=name}. A source may leave the others unread. A
     * field that a row lacks is null.
     */
    default Seq<Row> select(String... fields) {
        return map(new Selection(fields)::of);
    }

    /**
     * The same query, which shows {@code action} each row that its source yields, before the row is tested. That can
     * count the rows, or end a long search by throwing.
     */
    default Query<T> tapSource(Consumer<? super T> action) {
        return over(tap(action));
    }

    /** Tells people, a line each, what the source does, which conditions its indexes answer, and what Java tests. */
    String explain();

    /** The fields of every row, if they are fixed; empty if rows may have any fields. */
    List<String> fixedFields();

    /** The fields that rows are known to have, with their types. Unless they are {@link #fixedFields() fixed}, rows have others too. */
    default List<RowField> fields() {
        return Schema.named(fixedFields()).fields();
    }

    /**
     * What in this query's expressions is valid but probably not what was meant, such as {@code name like '%.log'}: a
     * line each, with the likely form. A value that is bound with {@code ?} is never doubted.
     */
    default List<String> warnings() {
        return List.of();
    }

    /** A query that tests each of the rows. */
    static <T extends Row> Query<T> of(Seq<T> rows) {
        return Schema.ANY.query(rows);
    }

    /** A query that tests each of the rows, which have just these fields, of any type. */
    static <T extends Row> Query<T> of(Seq<T> rows, List<String> fixedFields) {
        return Schema.named(fixedFields).query(rows);
    }

    /** A query that tests each of the rows, which have just these fields. */
    static <T extends Row> Query<T> of(Seq<T> rows, RowField... fields) {
        return Schema.fixed(List.of(fields)).query(rows);
    }

    /** A query that tests each of the rows, which have just the fields of this class. */
    static <T extends Row> Query<T> of(Seq<T> rows, RowFields<?> fields) {
        return Schema.fixed(fields.list()).query(rows);
    }

    /** A query with pushdown. Pass no fixed fields if rows may have any. */
    static <T extends Row> Query<T> planned(Planner<T> planner, List<String> fixedFields) {
        return Schema.named(fixedFields).planned(planner);
    }

    /** A query with pushdown, whose rows have just these fields. */
    static <T extends Row> Query<T> planned(Planner<T> planner, RowFields<?> fields) {
        return Schema.fixed(fields.list()).planned(planner);
    }
}
