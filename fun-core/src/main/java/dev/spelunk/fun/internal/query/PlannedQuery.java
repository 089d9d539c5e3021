package dev.spelunk.fun.internal.query;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Planner;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A planner's rows, each tested against every clause: that is why pushdown cannot add a wrong row. */
public record PlannedQuery<T extends Row>(Planner<T> planner, Where clauses) implements Query<T> {

    /** The planner that narrows nothing. */
    static <T extends Row> Planner<T> scanning(Seq<T> rows) {
        Planner.Plan<T> scan = new Planner.Plan<>(requireNonNull(rows), List.of("read every row"));
        return _ -> scan;
    }

    @Override
    public Query<T> where(String expression, @Nullable Object... arguments) {
        return new PlannedQuery<>(planner, clauses.and(expression, arguments));
    }

    @Override
    public Query<T> where(Criterion condition) {
        return new PlannedQuery<>(planner, clauses.and(condition));
    }

    @Override
    public List<Criterion> conditions() {
        return clauses.forRun().conditions();
    }

    @Override
    public List<Criterion> indexedConditions() {
        List<Criterion> conditions = conditions();
        return planner instanceof IndexedPlanner<T> ? declared(conditions) : changingThePlan(conditions);
    }

    private List<Criterion> declared(List<Criterion> conditions) {
        return planner instanceof IndexedPlanner<T> declaring
                ? List.copyOf(declaring.indexed().apply(conditions))
                : List.of();
    }

    /** A planner that does not name its indexes shows them by planning otherwise without a condition. */
    private List<Criterion> changingThePlan(List<Criterion> conditions) {
        List<Criterion> used = new ArrayList<>();
        List<String> steps = planner.plan(conditions).steps();
        for (Criterion condition : conditions) {
            List<Criterion> others = new ArrayList<>(conditions);
            others.removeIf(condition::equals);
            if (!planner.plan(List.copyOf(others)).steps().equals(steps)) {
                used.add(condition);
            }
        }
        return List.copyOf(used);
    }

    @Override
    public Query<T> over(Seq<T> rows) {
        return clauses.over(rows);
    }

    @Override
    public Query<T> tapSource(Consumer<? super T> action) {
        requireNonNull(action);
        Planner<T> tapped = conditions -> {
            Planner.Plan<T> plan = planner.plan(conditions);
            return new Planner.Plan<>(plan.rows().tap(action), plan.steps());
        };
        return new PlannedQuery<>(
                planner instanceof IndexedPlanner<T> declaring
                        ? new IndexedPlanner<>(declaring.indexed(), tapped)
                        : tapped,
                clauses);
    }

    @Override
    public List<String> fixedFields() {
        return clauses.schema().isFixed() ? clauses.schema().names() : List.of();
    }

    @Override
    public List<RowField> fields() {
        return clauses.schema().fields();
    }

    @Override
    public List<String> warnings() {
        return clauses.warnings();
    }

    @Override
    public String explain() {
        List<Criterion> conditions = conditions();
        return clauses.explain(planner.plan(conditions).steps(), declared(conditions));
    }

    @Override
    public Source<T> open() {
        return rows().open();
    }

    @Override
    public boolean forEachWhile(Predicate<? super T> sink) {
        return rows().forEachWhile(sink);
    }

    private Seq<T> rows() {
        Where run = clauses.forRun();
        return run.filter(planner.plan(run.conditions()).rows());
    }
}
