package dev.spelunk.sql;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.function.Functions;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.sql.internal.sqlite.Prepared;
import dev.spelunk.sql.internal.sqlite.Runs;
import dev.spelunk.sql.internal.table.Table;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Queries as the tables of SQLite. It stores nothing and only reads: each run of a statement reads its sources afresh, on
 * the thread that pulls its rows. Any threads may share it, and run statements at once.
 *
 * {@snippet :
 * try (Database db = Database.open()) {
 *     db.table("users", User.all());
 *     List<Row> shells = db.query("select shell, count(*) as n from users where uid >= ? group by 1", 1000).toList();
 * }
 * }
 */
public final class Database implements AutoCloseable {
    private final TreeMap<String, Supplier<Table>> tables = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final Runs runs = new Runs();

    private Database() {}

    /**
     * One without tables.
     *
     * @throws ErrnoException if SQLite is not installed, or is older than 3.26
     */
    public static Database open() {
        return new Database();
    }

    /** Adds a table with a column for each of the query's fields, in place of any of that name. */
    public Database table(String name, Query<?> rows) {
        Table table = Table.of(rows);
        return add(name, () -> table);
    }

    /** Adds a table whose query is made once, when a statement first names it. */
    public Database table(String name, Supplier<? extends Query<?>> rows) {
        requireNonNull(rows);
        return add(name, Functions.once(() -> Table.of(rows.get())));
    }

    /**
     * Adds a table that takes arguments, as in {@code files('/var')}. Its parameters are columns too, which {@code *}
     * leaves out. It has no rows for a {@code NULL}.
     *
     * @param fields those of every query that {@code rows} makes; asked for once, when a statement first names the table
     * @param rows gets a {@code Long}, {@code Double}, {@code String} or {@code Bytes} for each parameter
     */
    public Database table(
            String name,
            List<String> parameters,
            Supplier<List<RowField>> fields,
            Function<List<Object>, ? extends Query<?>> rows) {
        List<String> names = List.copyOf(parameters);
        requireNonNull(fields);
        requireNonNull(rows);
        return add(name, Functions.once(() -> {
            List<RowField> known = List.copyOf(fields.get());
            return Table.of(known, known.isEmpty(), names, rows);
        }));
    }

    private Database add(String name, Supplier<Table> table) {
        runs.requireOpen();
        if (name.isEmpty() || name.contains("\0")) {
            throw new IllegalArgumentException("a table's name cannot be empty or hold a NUL");
        }
        synchronized (tables) {
            tables.put(name, table);
        }
        return this;
    }

    /**
     * The lazy result of one {@code SELECT}, over the tables as they are now. Each {@code ?} takes the next argument as a
     * value. A run that ends, early or not, closes the sources that it opened.
     *
     * <p>A row has a {@code Long}, {@code Double}, {@code String}, {@code Bytes} or null for each column. A second column
     * called {@code name} becomes {@code name_2}. {@code explain()} gives SQLite's plan. An interrupt ends a run with an
     * {@link ErrnoException} that has {@code EINTR}, and leaves the thread's status set.
     *
     * @throws SqlException if the statement is malformed, names what is not there, or would write
     */
    public Query<Row> query(String statement, @Nullable Object... arguments) {
        return prepare(statement, arguments).query(false);
    }

    /**
     * As {@link #query}, but a column of times is a field of {@link RowField.Type#TIME} and holds {@code Instant}s. That is a
     * time of a table, a function such as {@code min} or {@code coalesce} of one, or a {@code datetime()} in UTC.
     */
    public Query<Row> queryWithInstants(String statement, @Nullable Object... arguments) {
        return prepare(statement, arguments).query(true);
    }

    private Prepared prepare(String statement, @Nullable Object[] arguments) {
        Map<String, Supplier<Table>> now;
        synchronized (tables) {
            now = new TreeMap<>(tables);
        }
        return new Prepared(statement, arguments, now, runs);
    }

    /**
     * Ends every run, with an {@link IllegalStateException} for its reader. A thread that is waiting in a source is woken
     * by an interrupt. That is cleared again if the thread was parked and came out at once; otherwise it stays set, since
     * someone else may have interrupted the thread too. The owners of the sources stay open.
     */
    @Override
    public void close() {
        runs.close();
    }
}
