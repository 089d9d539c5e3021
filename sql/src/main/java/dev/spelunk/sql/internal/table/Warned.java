package dev.spelunk.sql.internal.table;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A result, with the warnings of its statement before its own. */
public record Warned(Query<Row> rows, List<String> doubts) implements Query<Row> {
    @Override
    public List<String> warnings() {
        return Stream.concat(doubts.stream(), rows.warnings().stream()).toList();
    }

    @Override
    public Query<Row> where(String expression, @Nullable Object... arguments) {
        return new Warned(rows.where(expression, arguments), doubts);
    }

    @Override
    public Query<Row> where(Criterion condition) {
        return new Warned(rows.where(condition), doubts);
    }

    @Override
    public List<Criterion> conditions() {
        return rows.conditions();
    }

    @Override
    public Query<Row> over(Seq<Row> others) {
        return rows.over(others);
    }

    @Override
    public String explain() {
        return rows.explain();
    }

    @Override
    public List<String> fixedFields() {
        return rows.fixedFields();
    }

    @Override
    public Source<Row> open() {
        return rows.open();
    }
}
