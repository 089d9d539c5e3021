package dev.spelunk.sql.internal.sqlite;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.bind.NativeHandle;
import dev.spelunk.libc.bind.NativeText;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.sql.SqlException;
import dev.spelunk.sql.internal.text.Statement;
import dev.spelunk.sql.raw.Sqlite;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An empty database in memory, for one run of one statement. So runs share nothing, and each can declare the columns that
 * it needs. SQLite calls back on the calling thread, where {@link #current()} finds the run.
 */
final class Connection implements AutoCloseable {
    private static final int MAX_DEPTH = 200;

    /** SQLite recurses for each wildcard, on the caller's stack. */
    private static final int MAX_PATTERN = 1000;

    private static final int MAX_NESTED_RUNS = 8;

    private static final int MAX_VALUE = 256 << 20;
    private static final int BUFFER_SIZE = 4096;
    private static final boolean HAS_OFFSETS = Runs.SQLITE.has("sqlite3_error_offset");
    private static final ThreadLocal<@Nullable Connection> CURRENT = new ThreadLocal<>();

    /** SQLite has refused a statement, at an offset in its bytes or else -1. */
    static final class Refusal extends RuntimeException {
        final int offset;

        Refusal(String message, int offset) {
            super(message);
            this.offset = offset;
        }
    }

    final VirtualTables tables;
    final Regexp regexp = new Regexp();
    final HeapGate gate = new HeapGate();
    private final Runs runs;
    private final NativeHandle database;
    private final NativeHandle bufferOwner;
    private final MemorySegment buffer;
    private @Nullable Throwable failure;
    private int nesting;
    private boolean configured;
    private final Occupant occupant = new Occupant();

    Connection(Runs runs, Function<Runnable, VirtualTables> tables) {
        this.runs = runs;
        this.tables = tables.apply(this::check);
        gate.enter();
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment out = arena.allocate(Sqlite.C_POINTER);
            int flags = Sqlite.SQLITE_OPEN_READWRITE() | Sqlite.SQLITE_OPEN_NOMUTEX();
            Sqlite.sqlite3_open_v2(arena.allocateFrom(":memory:"), out, flags, MemorySegment.NULL);
            database = NativeHandle.own("the database", Values.at(out, 0), Sqlite::sqlite3_close_v2);
            bufferOwner = database.child("the database", _ -> Callbacks.allocate(BUFFER_SIZE), Sqlite::sqlite3_free);
        } finally {
            gate.leave();
        }
        buffer = bufferOwner.pointer();
    }

    /** Memory for a value on its way to SQLite. Its handle stays in a field, or it would be reclaimed. */
    MemorySegment buffer() {
        bufferOwner.requireOpen();
        return buffer;
    }

    /** The run that this thread is in; null if a cleaner is closing one. */
    static @Nullable Connection current() {
        return CURRENT.get();
    }

    /**
     * Sets the connection up for its one statement, and compiles a text that was made from that.
     *
     * @throws Refusal if SQLite finds a mistake
     */
    NativeHandle prepare(String text, Statement statement) {
        runs.add(this);
        return enter(() -> database.child(
                "the database",
                db -> new Compilation(db, statement.wordCount(), this::check).run(() -> compile(db, text, statement)),
                Sqlite::sqlite3_finalize));
    }

    /** Runs on the thread of a {@link Compilation}, while the caller holds the lock. */
    private MemorySegment compile(MemorySegment db, String text, Statement statement) {
        if (!configured) {
            configure(db, text, statement);
            configured = true;
        }
        CURRENT.set(this);
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment out = arena.allocate(Sqlite.C_POINTER);
            int status = Sqlite.sqlite3_prepare_v2(db, NativeText.allocate(arena, text), -1, out, MemorySegment.NULL);
            if (status != Sqlite.SQLITE_OK()) {
                rethrow();
                throw new Refusal(message(db), HAS_OFFSETS ? Sqlite.sqlite3_error_offset(db) : -1);
            }
            return Values.at(out, 0);
        }
    }

    private void configure(MemorySegment db, String text, Statement statement) {
        Sqlite.sqlite3_limit(db, Sqlite.SQLITE_LIMIT_EXPR_DEPTH(), MAX_DEPTH);
        Sqlite.sqlite3_limit(db, Sqlite.SQLITE_LIMIT_LIKE_PATTERN_LENGTH(), MAX_PATTERN);
        Sqlite.sqlite3_limit(db, Sqlite.SQLITE_LIMIT_LENGTH(), MAX_VALUE);
        if (statement.text().contains("\"")) {
            // Else a misspelt name in double quotes is text. Before 3.29 this has no effect.
            Options.SET.apply(db, Sqlite.SQLITE_DBCONFIG_DQS_DML(), 0, MemorySegment.NULL);
        }
        if (statement.hasParameters()) {
            // Else SQLite may compile it again for the values that are bound, unwatched and on the caller's stack.
            Options.SET.apply(db, Sqlite.SQLITE_DBCONFIG_ENABLE_QPSG(), 1, MemorySegment.NULL);
        }
        gate.enter();
        try (Arena arena = Arena.ofConfined()) {
            Callbacks.install(db, tables.names(), statement, text, arena);
        } finally {
            gate.leave();
        }
    }

    private static final class Options {
        static final Sqlite.sqlite3_db_config SET =
                Sqlite.sqlite3_db_config.makeInvoker(Sqlite.C_INT, Sqlite.C_POINTER);
    }

    void bind(NativeHandle statement, List<@Nullable Object> cells) {
        statement.run(pointer -> {
            gate.enter();
            try {
                for (int i = 0; i < cells.size(); i++) {
                    Object cell = cells.get(i);
                    if (cell != null && Values.bind(pointer, i + 1, cell) != Sqlite.SQLITE_OK()) {
                        throw new SqlException("argument " + (i + 1) + ": " + message(database.pointer()));
                    }
                }
            } finally {
                gate.leave();
            }
        });
    }

    /** The next row's cells, or null at the end. */
    @Nullable
    List<@Nullable Object> step(NativeHandle statement) {
        return enter(() -> statement.<@Nullable List<@Nullable Object>>withPointer(pointer -> {
            check();
            gate.enter();
            try {
                return row(pointer);
            } finally {
                gate.leave();
            }
        }));
    }

    private @Nullable List<@Nullable Object> row(MemorySegment statement) {
        int status = Sqlite.sqlite3_step(statement);
        rethrow();
        if (status == Sqlite.SQLITE_DONE()) {
            return null;
        } else if (status != Sqlite.SQLITE_ROW()) {
            throw new SqlException(message(database.pointer()));
        }
        int count = Sqlite.sqlite3_column_count(statement);
        List<@Nullable Object> cells = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            cells.add(Values.read(Sqlite.sqlite3_column_value(statement, i)));
        }
        return cells;
    }

    static String message(MemorySegment db) {
        return NativeText.text(Sqlite.sqlite3_errmsg(db)).orElse("").replaceAll("\\p{Cc}", " ");
    }

    /** Does a part of the run, which a close of the database can then end. */
    <R extends @Nullable Object> R enter(Supplier<R> call) {
        StackRoom.require();
        Connection outer = CURRENT.get();
        nesting = outer == null ? 1 : outer.nesting + 1;
        if (nesting > MAX_NESTED_RUNS) {
            throw new SqlException(
                    "statements that read each other's results nest at most " + MAX_NESTED_RUNS + " deep");
        }
        CURRENT.set(this);
        try {
            occupant.enter();
            return call.get();
        } finally {
            occupant.leave();
            CURRENT.set(outer);
        }
    }

    /** Throws if the run is to end. */
    void check() {
        runs.requireOpen();
        if (Thread.currentThread().isInterrupted()) {
            throw new ErrnoException("sqlite3_step", "the statement", LibC.EINTR(), "the thread was interrupted");
        }
    }

    /** Keeps what a callback has thrown until SQLite has returned. It takes no heap. */
    static void failCurrent(Throwable thrown) {
        Connection run = CURRENT.get();
        if (run != null && run.failure == null) {
            run.failure = thrown;
        }
    }

    boolean hasFailed() {
        return failure != null;
    }

    private void rethrow() {
        Throwable thrown = failure;
        failure = null;
        if (thrown != null) {
            if (!(thrown instanceof Error)) {
                // What a source makes of being woken by a close is beside the point.
                runs.requireOpen();
            }
            throw unchecked(thrown);
        }
    }

    static RuntimeException unchecked(@Nullable Throwable thrown) {
        if (thrown instanceof Error error) {
            throw error;
        }
        return thrown instanceof RuntimeException unchecked ? unchecked : new UndeclaredThrowableException(thrown);
    }

    /** Closes from any thread. A run sees within a few rows that its database is closed, unless its source is waiting. */
    void abort() {
        occupant.evict();
        close();
    }

    /** SQLite closes its cursors, and each of them its source. */
    @Override
    public void close() {
        StackRoom.require();
        Connection outer = CURRENT.get();
        CURRENT.set(this);
        try {
            database.close();
        } finally {
            CURRENT.set(outer);
            runs.remove(this);
        }
        // A close from inside a callback takes effect only when SQLite has returned.
        if (!occupant.isThisThread()) {
            tables.finish();
        }
    }
}
