package dev.spelunk.fun.internal.query;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Someone's own {@link Query}, which takes conditions only as text, with further ones that are tested on its rows. */
public record FilteredQuery<T extends Row>(Query<T> source, Where further) implements Query<T> {
    @Override
    public Query<T> where(String expression, @Nullable Object... arguments) {
        return new FilteredQuery<>(source.where(expression, arguments), further);
    }

    @Override
    public Query<T> where(Criterion condition) {
        return new FilteredQuery<>(source, further.and(condition));
    }

    @Override
    public List<Criterion> conditions() {
        return Seq.from(source.conditions())
                .concat(further.forRun().conditions())
                .toList();
    }

    @Override
    public List<Criterion> indexedConditions() {
        return source.indexedConditions();
    }

    @Override
    public Query<T> over(Seq<T> rows) {
        return new FilteredQuery<>(source.over(rows), further);
    }

    @Override
    public Query<T> tapSource(Consumer<? super T> action) {
        return new FilteredQuery<>(source.tapSource(action), further);
    }

    @Override
    public String explain() {
        return source.explain() + "\n" + further.explain(List.of(), List.of());
    }

    @Override
    public List<String> fixedFields() {
        return source.fixedFields();
    }

    @Override
    public List<RowField> fields() {
        return source.fields();
    }

    @Override
    public List<String> warnings() {
        return Seq.from(source.warnings()).concat(further.warnings()).toList();
    }

    @Override
    public Source<T> open() {
        return further.forRun().filter(source).open();
    }
}
