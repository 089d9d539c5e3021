package dev.spelunk.sql.internal.table;

import java.util.LinkedHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a run keeps for the arguments that a table was last read with. A join may bring any number of them, so the oldest
 * are forgotten, and read again if they come back. The newest always stays, however many rows it has.
 */
public final class Recent<V> {
    private static final int MOST_ROWS = 100_000;
    private static final int ROWS_OF_AN_ENTRY = 100;

    private record Weighed<V>(V value, long rows) {}

    private final LinkedHashMap<List<Object>, Weighed<V>> entries = new LinkedHashMap<>(16, 0.75f, true);
    private long rows;

    @Nullable
    V get(List<Object> key) {
        Weighed<V> entry = entries.get(key);
        return entry == null ? null : entry.value;
    }

    /** Keeps a value that holds so many rows. */
    void put(List<Object> key, V value, int held) {
        Weighed<V> added = new Weighed<>(value, (long) ROWS_OF_AN_ENTRY + held);
        Weighed<V> replaced = entries.put(key, added);
        rows += added.rows - (replaced == null ? 0 : replaced.rows);
        while (rows - added.rows > MOST_ROWS) {
            rows -= entries.pollFirstEntry().getValue().rows;
        }
    }
}
