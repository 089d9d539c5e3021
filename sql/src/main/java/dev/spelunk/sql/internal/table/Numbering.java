package dev.spelunk.sql.internal.table;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The row ids of one table in one run. SQLite drops a row whose id it has seen, so the rows for each set of arguments have
 * a range of their own, which they keep when their copy is forgotten.
 */
public final class Numbering {
    private final Map<List<Object>, Long> ranges = new HashMap<>();
    final Recent<List<Scan.Kept>> copies = new Recent<>();

    /** The id before the first one. A copy is a list, so it has fewer rows than a range has ids. */
    long start(List<Object> arguments) {
        return ranges.computeIfAbsent(List.copyOf(arguments), _ -> (long) ranges.size() << Integer.SIZE);
    }
}
