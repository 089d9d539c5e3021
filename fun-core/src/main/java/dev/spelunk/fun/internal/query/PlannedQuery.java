package dev.spelunk.fun.internal.query;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.ExpressionException;
import dev.spelunk.fun.Planner;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import dev.spelunk.fun.internal.calls.Arguments;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A planner's rows, each tested against every clause: that is why pushdown cannot add a wrong row. */
public record PlannedQuery<T extends Row>(Planner<T> planner, Schema schema, List<Clause> clauses) implements Query<T> {

    /** The planner that narrows nothing. */
    public static <T extends Row> Planner<T> scanning(Seq<T> rows) {
        Planner.Plan<T> scan = new Planner.Plan<>(requireNonNull(rows), List.of("read every row"));
        return _ -> scan;
    }

    @Override
    public Query<T> where(String expression, @Nullable Object... arguments) {
        Clause clause = Clause.of(requireNonNull(expression), Arguments.copy(arguments), schema);
        clause.fields.forEach(this::requireKnown);
        List<Clause> all = new ArrayList<>(clauses);
        all.add(clause);
        return new PlannedQuery<>(planner, schema, List.copyOf(all));
    }

    @Override
    public Query<T> over(Seq<T> rows) {
        return new PlannedQuery<>(scanning(rows), schema, clauses);
    }

    @Override
    public Query<T> tapSource(Consumer<? super T> action) {
        requireNonNull(action);
        Planner<T> tapped = conditions -> {
            Planner.Plan<T> plan = planner.plan(conditions);
            return new Planner.Plan<>(plan.rows().tap(action), plan.steps());
        };
        return new PlannedQuery<>(tapped, schema, clauses);
    }

    @Override
    public List<String> fixedFields() {
        return schema.isFixed() ? schema.names() : List.of();
    }

    @Override
    public List<RowField> fields() {
        return schema.fields();
    }

    @Override
    public List<String> warnings() {
        return clauses.stream()
                .flatMap(clause -> clause.warnings.stream())
                .distinct()
                .toList();
    }

    private void requireKnown(String field) {
        if (schema.isFixed() && !schema.knows(field)) {
            throw new ExpressionException(
                    "unknown field '" + field + "'; the fields are " + String.join(", ", schema.names()));
        }
    }

    @Override
    public String explain() {
        List<String> lines = new ArrayList<>();
        plan(current()).steps().forEach(step -> lines.add("source: " + step));
        clauses.forEach(clause -> lines.add("filter: " + clause.text));
        return String.join("\n", lines);
    }

    @Override
    public Source<T> open() {
        return rows().open();
    }

    @Override
    public boolean forEachWhile(Predicate<? super T> sink) {
        return rows().forEachWhile(sink);
    }

    private List<Clause> current() {
        List<Clause> current = new ArrayList<>();
        clauses.forEach(clause -> current.add(clause.current()));
        return current;
    }

    private Planner.Plan<T> plan(List<Clause> current) {
        List<Criterion> conditions = new ArrayList<>();
        current.forEach(clause -> conditions.addAll(clause.conditions));
        return planner.plan(List.copyOf(conditions));
    }

    private Seq<T> rows() {
        List<Clause> current = current();
        Seq<T> rows = plan(current).rows();
        for (Clause clause : current) {
            rows = rows.filter(clause);
        }
        return rows;
    }
}
