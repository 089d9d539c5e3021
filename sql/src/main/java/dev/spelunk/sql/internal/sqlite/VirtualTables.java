package dev.spelunk.sql.internal.sqlite;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.bind.NativeText;
import dev.spelunk.sql.SqlException;
import dev.spelunk.sql.internal.table.Constraint;
import dev.spelunk.sql.internal.table.Constraint.Operator;
import dev.spelunk.sql.internal.table.Numbering;
import dev.spelunk.sql.internal.table.Scan;
import dev.spelunk.sql.internal.table.Table;
import dev.spelunk.sql.raw.Sqlite;
import dev.spelunk.sql.raw.sqlite3_index_info;
import dev.spelunk.sql.raw.sqlite3_index_info.sqlite3_index_constraint;
import dev.spelunk.sql.raw.sqlite3_index_info.sqlite3_index_constraint_usage;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The tables of one run: the scans that SQLite has planned, and its cursors. */
final class VirtualTables {
    /** Before 3.39, SQLite gives wrong rows or crashes if a table takes an IN and leaves the testing to it. */
    static final boolean TAKES_LISTS = Sqlite.sqlite3_libversion_number() >= 3_039_000;

    /** The index string of every scan, by which a compiled program shows which are ours. */
    static final String MARK = "spelunk";

    private static final MemorySegment MARK_IN_C = Arena.ofAuto().allocateFrom(MARK);

    /** No source knows its size, so each is taken to have this many rows. */
    private static final double ROWS = 100_000;

    /** The share of the rows that passes a first equality, and each further one. */
    private static final double FIRST_EQUALITY = 0.0001;

    private static final double FURTHER_EQUALITY = 0.5;
    private static final double LIST = 0.01;
    private static final double OTHER_TEST = 0.3;

    /** What is left of a scan's cost under a test that no hash table answers. */
    private static final double NARROWED = 0.7;

    private static final Map<Integer, Operator> OPERATORS = Map.of(
            Sqlite.SQLITE_INDEX_CONSTRAINT_EQ(), Operator.EQUAL,
            Sqlite.SQLITE_INDEX_CONSTRAINT_LT(), Operator.LESS,
            Sqlite.SQLITE_INDEX_CONSTRAINT_LE(), Operator.AT_MOST,
            Sqlite.SQLITE_INDEX_CONSTRAINT_GT(), Operator.GREATER,
            Sqlite.SQLITE_INDEX_CONSTRAINT_GE(), Operator.AT_LEAST,
            Sqlite.SQLITE_INDEX_CONSTRAINT_LIKE(), Operator.LIKE,
            Sqlite.SQLITE_INDEX_CONSTRAINT_GLOB(), Operator.GLOB,
            Sqlite.SQLITE_INDEX_CONSTRAINT_REGEXP(), Operator.REGEXP);

    private final Prepared statement;
    private final Runnable check;
    private final List<Scan> scans = new ArrayList<>();
    private final List<@Nullable Cursor> cursors = new ArrayList<>();
    private final List<Integer> tablesOfScans = new ArrayList<>();
    private final Map<Integer, Numbering> numberings = new HashMap<>();
    private volatile @Nullable Throwable closingFailure;

    /** The last table that was planned without its arguments, as it should be written. */
    @Nullable
    String withoutArguments;

    VirtualTables(Prepared statement, Runnable check) {
        this.statement = statement;
        this.check = check;
    }

    List<String> names() {
        return statement.names;
    }

    String declare(int table) {
        if (Compilation.isThisThread()) {
            statement.requireMade(table);
        }
        return statement.table(table).declaration();
    }

    /** Takes every constraint that it knows, and leaves the testing to SQLite: so no {@code LIMIT} comes down. */
    int plan(int number, MemorySegment info) {
        Table table = statement.table(number);
        List<Constraint> taken = new ArrayList<>();
        for (int parameter = 0; parameter < table.parameters().size(); parameter++) {
            int offer = offerFor(table.fields().size() + parameter, info);
            if (offer < 0) {
                withoutArguments = names().get(number) + "(" + String.join(", ", table.parameters()) + ")";
                return Sqlite.SQLITE_CONSTRAINT();
            }
            taken.add(new Constraint(table.fields().size() + parameter, Operator.EQUAL));
            sqlite3_index_constraint_usage.argvIndex(usage(info, offer), taken.size());
            sqlite3_index_constraint_usage.omit(usage(info, offer), (byte) 1);
        }
        List<Operator> tests = new ArrayList<>();
        for (int i = 0; i < sqlite3_index_info.nConstraint(info); i++) {
            int column = sqlite3_index_constraint.iColumn(offer(info, i));
            Operator operator = operator(info, i);
            if (operator != null
                    && column >= 0
                    && table.parameter(column) < 0
                    && comparesBytes(info, i)
                    && !(operator == Operator.EQUAL && statement.mayHideIn(table, column))) {
                boolean list = TAKES_LISTS && Sqlite.sqlite3_vtab_in(info, i, 1) != 0;
                tests.add(list ? Operator.IN : operator);
                taken.add(new Constraint(column, tests.getLast()));
                sqlite3_index_constraint_usage.argvIndex(usage(info, i), taken.size());
            }
        }
        long used = sqlite3_index_info.colUsed(info);
        scans.add(new Scan(
                table,
                column -> (used >>> Math.min(column, Long.SIZE - 1) & 1) != 0,
                taken,
                check,
                statement.numbered.contains(number) ? numberings.computeIfAbsent(number, _ -> new Numbering()) : null));
        tablesOfScans.add(number);
        sqlite3_index_info.idxNum(info, scans.size() - 1);
        sqlite3_index_info.idxStr(info, MARK_IN_C);
        estimate(info, tests, statement.unsplit.contains(number));
        return Sqlite.SQLITE_OK();
    }

    /** An equality is a lookup, in the source or in a hash table. Any other test passes over what the equalities leave. */
    private static void estimate(MemorySegment info, List<Operator> tests, boolean unsplit) {
        double visited = ROWS;
        double passing = 1;
        for (Operator test : tests) {
            if (test == Operator.EQUAL) {
                visited *= visited == ROWS ? FIRST_EQUALITY : FURTHER_EQUALITY;
            } else {
                passing *= test == Operator.IN ? LIST : OTHER_TEST;
            }
        }
        double cost = Math.max(1, visited * (passing < 1 ? NARROWED : 1));
        sqlite3_index_info.estimatedCost(info, unsplit && !tests.isEmpty() ? ROWS * NARROWED : cost);
        sqlite3_index_info.estimatedRows(info, (long) Math.max(1, visited * passing));
    }

    /** The table that a planned scan reads. */
    int tableOf(int scan) {
        return tablesOfScans.get(scan);
    }

    private static int offerFor(int column, MemorySegment info) {
        for (int i = 0; i < sqlite3_index_info.nConstraint(info); i++) {
            if (sqlite3_index_constraint.iColumn(offer(info, i)) == column && operator(info, i) == Operator.EQUAL) {
                return i;
            }
        }
        return -1;
    }

    private static MemorySegment offer(MemorySegment info, int index) {
        return sqlite3_index_constraint.asSlice(sqlite3_index_info.aConstraint(info), index);
    }

    private static MemorySegment usage(MemorySegment info, int index) {
        return sqlite3_index_constraint_usage.asSlice(sqlite3_index_info.aConstraintUsage(info), index);
    }

    /** Null for one that is unknown here, or has no operand yet. */
    private static @Nullable Operator operator(MemorySegment info, int index) {
        MemorySegment offer = offer(info, index);
        return sqlite3_index_constraint.usable(offer) == 0
                ? null
                : OPERATORS.get(Byte.toUnsignedInt(sqlite3_index_constraint.op(offer)));
    }

    private boolean comparesBytes(MemorySegment info, int index) {
        return !statement.mayHideCollation
                && NativeText.text(Sqlite.sqlite3_vtab_collation(info, index))
                        .orElse("")
                        .equalsIgnoreCase("BINARY");
    }

    /** Takes the operands from SQLite now, and reads nothing yet. */
    Supplier<Seq<? extends Scan.Tuple>> rows(int number, MemorySegment values) {
        Scan scan = scans.get(number);
        List<Object> operands = new ArrayList<>();
        for (Constraint constraint : scan.constraints()) {
            MemorySegment value = Values.at(values, operands.size());
            Object operand = constraint.operator() == Operator.IN ? list(value) : Values.read(value);
            if (operand == null) {
                return () -> Seq.of();
            }
            operands.add(operand);
        }
        return () -> scan.rows(operands);
    }

    private static List<@Nullable Object> list(MemorySegment list) {
        List<@Nullable Object> values = new ArrayList<>();
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment out = arena.allocate(Sqlite.C_POINTER);
            int status = Sqlite.sqlite3_vtab_in_first(list, out);
            for (; status == Sqlite.SQLITE_OK(); status = Sqlite.sqlite3_vtab_in_next(list, out)) {
                values.add(Values.read(Values.at(out, 0)));
            }
            if (status != Sqlite.SQLITE_DONE()) {
                throw new SqlException("SQLite could not give the values of an IN, with the status " + status);
            }
        }
        return values;
    }

    int openCursor() {
        if (!cursors.contains(null)) {
            cursors.add(null);
        }
        int number = cursors.indexOf(null);
        cursors.set(number, new Cursor());
        return number;
    }

    Cursor cursor(int number) {
        return requireNonNull(cursors.get(number));
    }

    /** SQLite takes no error from this, so it waits for the end of the run. */
    void closeCursor(int number) {
        try {
            cursor(number).close();
        } catch (RuntimeException | Error thrown) {
            closingFailure = thrown;
        }
        cursors.set(number, null);
    }

    /** Closes the cursors whose callback could not run, and throws what any has thrown while closing. */
    synchronized void finish() {
        for (int number = 0; number < cursors.size(); number++) {
            if (cursors.get(number) != null) {
                closeCursor(number);
            }
        }
        Throwable thrown = closingFailure;
        closingFailure = null;
        if (thrown != null) {
            throw Connection.unchecked(thrown);
        }
    }
}
