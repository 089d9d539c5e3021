package dev.spelunk.fun.internal.terminals;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Terminals;
import dev.spelunk.fun.internal.sources.Elements;
import dev.spelunk.fun.internal.sources.FromIterable;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.RandomAccess;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The first or last element that passes a test, with its index. */
public final class Search<T extends @Nullable Object> {
    private @Nullable T found;
    private long index = -1;
    private long seen;

    private Search() {}

    public static <T extends @Nullable Object> Search<T> first(Terminals<T> source, Predicate<? super T> test) {
        return run(source, requireNonNull(test), false);
    }

    public static <T extends @Nullable Object> Search<T> last(Terminals<T> source, Predicate<? super T> test) {
        return run(source, requireNonNull(test), true);
    }

    private static <T extends @Nullable Object> Search<T> run(
            Terminals<T> source, Predicate<? super T> test, boolean toTheEnd) {
        Search<T> search = new Search<>();
        source.forEachWhile(element -> {
            long at = search.seen++;
            if (!test.test(element)) {
                return true;
            }
            search.found = element;
            search.index = at;
            return toTheEnd;
        });
        return search;
    }

    public static <T extends @Nullable Object> long sortedIndex(
            Terminals<T> source, T value, Comparator<? super T> order) {
        List<T> list = switch (source) {
            case Elements<T> array -> array.asList();
            case FromIterable<T> from
            when from.iterable() instanceof List<T> held && held instanceof RandomAccess -> held;
            default -> null;
        };
        if (list == null) {
            Search<T> search = first(source, element -> order.compare(element, value) >= 0);
            return search.index >= 0 ? search.index : search.seen;
        }
        // A comparator that never says "equal" makes the search end before the first of equal elements.
        return ~Collections.binarySearch(list, value, (element, key) -> order.compare(element, key) < 0 ? -1 : 1);
    }

    @SuppressWarnings("NullAway") // ofNullable removes the nullness of T
    public Optional<T> element() {
        return Optional.ofNullable(found);
    }

    public long index() {
        return index;
    }
}
