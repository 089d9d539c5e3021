package dev.spelunk.sql.internal.table;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.Seq;
import dev.spelunk.sql.internal.table.Constraint.Operator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One way for one run to read a table: some columns, under some constraints.
 *
 * <p>The first pass streams. SQLite asks again for each outer row of a join, with other operands. A source with an index
 * for those gets a few such lookups; after that, or at once, it is read one more time, into a hash table.
 */
public final class Scan {
    private static final int MAX_LOOKUPS = 32;

    /** One row, as SQLite reads it. */
    public interface Tuple {
        @Nullable
        Object cell(int column);
    }

    /** A row in memory, with its position in the source. */
    @SuppressWarnings("ArrayRecordComponent") // there may be millions, and they are never compared
    public record Kept(long position, int[] slots, @Nullable Object[] cells) implements Tuple {
        @Override
        public @Nullable Object cell(int column) {
            return cells[slots[column]];
        }
    }

    private final Table table;
    private final List<RowField> columns;
    private final List<Constraint> constraints;
    private final int[] used;
    private final int[] slots;
    private final String[] aliases;
    private final Runnable check;
    private final @Nullable Numbering numbered;
    private final Recent<Reading> readings = new Recent<>();

    /**
     * @param constraints starting with an equality for each parameter
     * @param check runs for each row of the source, and throws to end the run
     * @param numbered null unless SQLite tells rows apart by their position, which takes one whole copy for all scans
     */
    public Scan(
            Table table,
            IntPredicate isUsed,
            List<Constraint> constraints,
            Runnable check,
            @Nullable Numbering numbered) {
        this.table = table;
        this.columns = table.columns();
        this.constraints = constraints;
        this.used = IntStream.range(0, columns.size()).filter(isUsed).toArray();
        this.slots = new int[columns.size()];
        this.aliases = new String[columns.size()];
        for (int slot = 0; slot < used.length; slot++) {
            slots[used[slot]] = slot;
            aliases[used[slot]] = "c" + slot;
        }
        this.check = check;
        this.numbered = numbered;
    }

    public List<Constraint> constraints() {
        return constraints;
    }

    /** At least the rows that pass, given an operand for each constraint. */
    public Seq<? extends Tuple> rows(List<Object> operands) {
        List<Object> arguments = operands.subList(0, table.parameters().size());
        Reading reading = readings.get(arguments);
        if (reading == null) {
            reading = new Reading(arguments, operands);
            readings.put(arguments, reading, 0);
            if (numbered == null) {
                return reading.stream(reading.narrowed(operands, _ -> true));
            }
        }
        return reading.again(operands);
    }

    /** The passes with the same arguments. */
    private final class Reading {
        private final List<Object> arguments;
        private final List<Object> first;
        private final Query<?> source;
        private final BitSet varying = new BitSet();
        private int lookups;
        private @Nullable List<Kept> kept;
        private final Map<List<Object>, List<Kept>> byKey = new HashMap<>();
        private final List<Kept> keyless = new ArrayList<>();

        Reading(List<Object> arguments, List<Object> first) {
            this.arguments = arguments;
            this.first = first;
            this.source = requireNonNull(table.rows().apply(arguments)).tapSource(_ -> check.run());
        }

        Query<?> narrowed(List<Object> operands, IntPredicate isHandedDown) {
            Query<?> query = source;
            for (int i = arguments.size(); i < constraints.size(); i++) {
                if (isHandedDown.test(i)) {
                    Constraint constraint = constraints.get(i);
                    query = new Pushdown(query, columns.get(constraint.column()))
                            .narrow(constraint.operator(), operands.get(i));
                }
            }
            return query;
        }

        Seq<Tuple> stream(Query<?> query) {
            String[] wanted = IntStream.of(used)
                    .filter(column -> table.parameter(column) < 0)
                    .mapToObj(column ->
                            aliases[column] + "=" + columns.get(column).name())
                    .toArray(String[]::new);
            return query.select(wanted).map(row -> column -> cell(row, column));
        }

        private @Nullable Object cell(Row row, int column) {
            int parameter = table.parameter(column);
            return parameter >= 0
                    ? arguments.get(parameter)
                    : Cells.of(columns.get(column), row.field(aliases[column]));
        }

        Seq<? extends Tuple> again(List<Object> operands) {
            for (int i = 0; i < operands.size(); i++) {
                if (!varying.get(i) && !operands.get(i).equals(first.get(i))) {
                    varying.set(i);
                    kept = null;
                }
            }
            if (kept == null) {
                Query<?> steady = narrowed(operands, i -> numbered == null && !varying.get(i));
                if (numbered == null && !varying.isEmpty() && lookups++ < MAX_LOOKUPS) {
                    Query<?> lookup = narrowed(operands, _ -> true);
                    if (!steady.indexedConditions().containsAll(lookup.indexedConditions())) {
                        return stream(lookup);
                    }
                }
                kept = numbered == null ? copy(steady) : shared(numbered.copies, steady);
                readings.put(arguments, this, kept.size());
                index(kept);
            }
            List<Object> key = key(operands::get);
            return key == null
                    ? Seq.from(kept)
                    : Seq.from(byKey.getOrDefault(key, List.of())).concat(Seq.from(keyless));
        }

        private List<Kept> shared(Recent<List<Kept>> copies, Query<?> query) {
            List<Object> key = List.of(arguments, Arrays.toString(used));
            List<Kept> rows = copies.get(key);
            if (rows == null) {
                rows = copy(query);
                copies.put(key, rows, rows.size());
            }
            return rows;
        }

        private List<Kept> copy(Query<?> query) {
            List<Kept> rows = new ArrayList<>();
            long start = numbered == null ? 0 : numbered.start(arguments);
            stream(query).forEach(row -> {
                @Nullable Object[] cells = new Object[used.length];
                for (int slot = 0; slot < used.length; slot++) {
                    cells[slot] = row.cell(used[slot]);
                }
                rows.add(new Kept(start + rows.size() + 1, slots, cells));
            });
            return rows;
        }

        private void index(List<Kept> rows) {
            byKey.clear();
            keyless.clear();
            for (Kept row : rows) {
                List<Object> key = key(i -> row.cell(constraints.get(i).column()));
                (key == null ? keyless : byKey.computeIfAbsent(key, _ -> new ArrayList<>(1))).add(row);
            }
        }

        /** From the equalities that vary; null if one of the values has no key. */
        private @Nullable List<Object> key(Tuple byConstraint) {
            List<Object> key = new ArrayList<>(2);
            for (int i = varying.nextSetBit(0); i >= 0; i = varying.nextSetBit(i + 1)) {
                if (constraints.get(i).operator() == Operator.EQUAL) {
                    Object value = byConstraint.cell(i);
                    // No operand is null, so a row with one is never looked up.
                    Object part = value == null ? Void.class : Cells.key(value);
                    if (part == null) {
                        return null;
                    }
                    key.add(part);
                }
            }
            return key;
        }
    }
}
