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
    /** These keep SQLite's recursion, which is on the caller's stack, far from the end of that. */
    private static final int MAX_DEPTH = 200;

    private static final int MAX_PATTERN = 1000;
    private static final int MAX_NESTED_RUNS = 8;

    private static final int MAX_VALUE = 256 << 20;
    private static final int BUFFER_SIZE = 4096;
    private static final long PATIENCE_MILLIS = 100;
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
    private final Runs runs;
    private final NativeHandle database;
    private final NativeHandle bufferOwner;
    private final MemorySegment buffer;
    private @Nullable Throwable failure;
    private int nesting;
    private @Nullable Thread inside;
    private boolean woken;

    Connection(Runs runs, Function<Runnable, VirtualTables> tables) {
        this.runs = runs;
        this.tables = tables.apply(this::check);
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment out = arena.allocate(Sqlite.C_POINTER);
            int flags = Sqlite.SQLITE_OPEN_READWRITE() | Sqlite.SQLITE_OPEN_NOMUTEX();
            Sqlite.sqlite3_open_v2(arena.allocateFrom(":memory:"), out, flags, MemorySegment.NULL);
            database = NativeHandle.own("the database", Values.at(out, 0), Sqlite::sqlite3_close_v2);
        }
        bufferOwner = database.child("the database", _ -> Callbacks.allocate(BUFFER_SIZE), Sqlite::sqlite3_free);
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
     * Sets the connection up for its one statement, and compiles that.
     *
     * @throws Refusal if SQLite finds a mistake
     */
    NativeHandle prepare(String prefix, Statement statement) {
        runs.add(this);
        return enter(() -> database.child(
                "the database", db -> compile(db, prefix + statement.text(), statement), Sqlite::sqlite3_finalize));
    }

    private MemorySegment compile(MemorySegment db, String text, Statement statement) {
        Sqlite.sqlite3_limit(db, Sqlite.SQLITE_LIMIT_EXPR_DEPTH(), MAX_DEPTH);
        Sqlite.sqlite3_limit(db, Sqlite.SQLITE_LIMIT_LIKE_PATTERN_LENGTH(), MAX_PATTERN);
        Sqlite.sqlite3_limit(db, Sqlite.SQLITE_LIMIT_LENGTH(), MAX_VALUE);
        if (text.contains("\"")) {
            // Else a misspelt name in double quotes is text. Before 3.29 this has no effect.
            Sqlite.sqlite3_db_config
                    .makeInvoker(Sqlite.C_INT, Sqlite.C_POINTER)
                    .apply(db, Sqlite.SQLITE_DBCONFIG_DQS_DML(), 0, MemorySegment.NULL);
        }
        try (Arena arena = Arena.ofConfined()) {
            Callbacks.install(db, tables.names(), statement, arena);
            MemorySegment out = arena.allocate(Sqlite.C_POINTER);
            int status = Sqlite.sqlite3_prepare_v2(db, NativeText.allocate(arena, text), -1, out, MemorySegment.NULL);
            if (status != Sqlite.SQLITE_OK()) {
                rethrow();
                throw new Refusal(message(db), HAS_OFFSETS ? Sqlite.sqlite3_error_offset(db) : -1);
            }
            return Values.at(out, 0);
        }
    }

    void bind(NativeHandle statement, List<@Nullable Object> cells) {
        statement.run(pointer -> {
            for (int i = 0; i < cells.size(); i++) {
                Object cell = cells.get(i);
                if (cell != null && Values.bind(pointer, i + 1, cell) != Sqlite.SQLITE_OK()) {
                    throw new SqlException("argument " + (i + 1) + ": " + message(database.pointer()));
                }
            }
        });
    }

    /** The next row's cells, or null at the end. */
    @Nullable
    List<@Nullable Object> step(NativeHandle statement) {
        return enter(() -> statement.<@Nullable List<@Nullable Object>>withPointer(pointer -> {
            check();
            int status = Sqlite.sqlite3_step(pointer);
            rethrow();
            if (status == Sqlite.SQLITE_DONE()) {
                return null;
            } else if (status != Sqlite.SQLITE_ROW()) {
                throw new SqlException(message(database.pointer()));
            }
            int count = Sqlite.sqlite3_column_count(pointer);
            List<@Nullable Object> cells = new ArrayList<>(count);
            for (int i = 0; i < count; i++) {
                cells.add(Values.read(Sqlite.sqlite3_column_value(pointer, i)));
            }
            return cells;
        }));
    }

    static String message(MemorySegment db) {
        return NativeText.text(Sqlite.sqlite3_errmsg(db)).orElse("").replaceAll("\\p{Cc}", " ");
    }

    private <R extends @Nullable Object> R enter(Supplier<R> call) {
        Connection outer = CURRENT.get();
        nesting = outer == null ? 1 : outer.nesting + 1;
        if (nesting > MAX_NESTED_RUNS) {
            throw new SqlException(
                    "statements that read each other's results nest at most " + MAX_NESTED_RUNS + " deep");
        }
        CURRENT.set(this);
        setInside(Thread.currentThread());
        try {
            return call.get();
        } finally {
            setInside(null);
            CURRENT.set(outer);
        }
    }

    private synchronized void setInside(@Nullable Thread thread) {
        inside = thread;
        if (woken) {
            woken = false;
            var _ = Thread.interrupted();
        }
        notifyAll();
    }

    /** Throws if the run is to end. */
    void check() {
        runs.requireOpen();
        if (Thread.currentThread().isInterrupted()) {
            throw new ErrnoException("sqlite3_step", "the statement", LibC.EINTR(), "the thread was interrupted");
        }
    }

    /** Keeps what a callback has thrown until SQLite has returned. */
    void failed(Throwable thrown) {
        failure = failure == null ? thrown : failure;
    }

    private void rethrow() {
        Throwable thrown = failure;
        failure = null;
        if (thrown instanceof Error error) {
            throw error;
        } else if (thrown != null) {
            // What a source makes of being woken by a close is beside the point.
            runs.requireOpen();
            throw thrown instanceof RuntimeException unchecked ? unchecked : new UndeclaredThrowableException(thrown);
        }
    }

    /** Closes from any thread. A run sees within a few rows that its database is closed, unless its source is waiting. */
    void abort() {
        synchronized (this) {
            if (inside != null && !Thread.currentThread().equals(inside)) {
                awaitExit();
            }
        }
        close();
    }

    @SuppressWarnings("WaitNotInLoop") // waking early only brings the interrupt forward
    private synchronized void awaitExit() {
        try {
            wait(PATIENCE_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        if (inside != null && !inside.isInterrupted()) {
            woken = true;
            inside.interrupt();
        }
    }

    /** SQLite closes its cursors, and each of them its source. */
    @Override
    public void close() {
        Connection outer = CURRENT.get();
        CURRENT.set(this);
        try {
            database.close();
        } finally {
            CURRENT.set(outer);
            runs.remove(this);
        }
        tables.throwIfClosingFailed();
    }
}
