package dev.spelunk.fun;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.internal.query.IndexedPlanner;
import java.util.List;
import java.util.function.Predicate;

/**
 * Gives a source pushdown: it looks at a query's conditions and narrows the rows by whatever means it has.
 *
 * <p>The query tests every row again, so a planner may ignore any condition and return too many rows. It must never
 * leave out a row that passes.
 *
 * @param <T> the type of the rows
 */
@FunctionalInterface
public interface Planner<T extends Row> {
    /** Plans one run. A row has to pass all of the conditions; none of them is an {@code And}. */
    Plan<T> plan(List<Criterion> conditions);

    /**
     * A planner that says which conditions it answers by an index. {@link Query#explain()} shows those, and SQL looks
     * rows up by them in a join. For any other planner, a condition counts as indexed if it changes the plan's steps.
     */
    static <T extends Row> Planner<T> indexed(Predicate<? super Criterion> hasIndex, Planner<T> planner) {
        requireNonNull(hasIndex);
        return new IndexedPlanner<>(all -> all.stream().filter(hasIndex).toList(), requireNonNull(planner));
    }

    /**
     * The rows to test, and what was done to narrow them.
     *
     * @param rows a lazy sequence that holds at least the rows that pass
     * @param steps lines for {@link Query#explain()}
     */
    record Plan<T extends Row>(Seq<T> rows, List<String> steps) {}
}
