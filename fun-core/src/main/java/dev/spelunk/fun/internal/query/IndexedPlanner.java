package dev.spelunk.fun.internal.query;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Planner;
import dev.spelunk.fun.Row;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A planner that says which conditions it answers by an index.
 *
 * @param indexed picks those from all the conditions of a run
 */
public record IndexedPlanner<T extends Row>(UnaryOperator<List<Criterion>> indexed, Planner<T> planner)
        implements Planner<T> {
    @Override
    public Planner.Plan<T> plan(List<Criterion> conditions) {
        return planner.plan(conditions);
    }
}
