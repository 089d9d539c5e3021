package dev.spelunk.fun.internal.terminals;

import dev.spelunk.fun.Terminals;
import dev.spelunk.fun.internal.ops.Counts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the greatest elements in memory proportional to their number. */
public final class Top {
    private Top() {}

    public static <T extends @Nullable Object> List<T> of(Terminals<T> source, int count, Comparator<? super T> order) {
        Counts.require(count, 0, "count");
        if (count == 0) {
            return List.of();
        }
        List<T> best = new ArrayList<>();
        // Gathers twice as many as wanted and then cuts back; the stable sort keeps ties in order.
        Runnable cut = () -> {
            best.sort((a, b) -> order.compare(b, a));
            best.subList(Math.min(count, best.size()), best.size()).clear();
        };
        source.forEach(element -> {
            best.add(element);
            if (best.size() >= 2L * count) {
                cut.run();
            }
        });
        cut.run();
        return Collections.unmodifiableList(best);
    }
}
