package dev.spelunk.sql.internal.sqlite;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.bind.NativeText;
import dev.spelunk.sql.SqlException;
import dev.spelunk.sql.internal.text.Statement;
import dev.spelunk.sql.raw.Sqlite;
import dev.spelunk.sql.raw.sqlite3_create_function$xFunc;
import dev.spelunk.sql.raw.sqlite3_module;
import dev.spelunk.sql.raw.sqlite3_progress_handler$x0;
import dev.spelunk.sql.raw.sqlite3_vtab;
import dev.spelunk.sql.raw.sqlite3_vtab_cursor;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.function.ToIntFunction;

/**
 * All that SQLite calls. An exception that left one of these would end the JVM, so each hands it to the run. After
 * SQLite's part of a table or a cursor comes the number by which the run knows it.
 */
final class Callbacks {
    private static final int OK = Sqlite.SQLITE_OK();
    private static final int STEPS_BETWEEN_CHECKS = 10_000;
    private static final long TABLE_NUMBER = sqlite3_vtab.sizeof();
    private static final long CURSOR_NUMBER = sqlite3_vtab_cursor.sizeof();
    private static final long CURSOR_ENDED = CURSOR_NUMBER + Integer.BYTES;
    private static final MemorySegment MODULE = module(Arena.global());
    private static final MemorySegment PROGRESS = sqlite3_progress_handler$x0.allocate(
            _ -> guarded(run -> {
                run.check();
                return OK;
            }),
            Arena.global());

    private static final class Lazy {
        static final MemorySegment REGEXP =
                sqlite3_create_function$xFunc.allocate((context, _, values) -> regexp(context, values), Arena.global());
    }

    private Callbacks() {}

    /** Adds the tables and {@code regexp}, and takes away the functions that deal in code. Linking is slow, so only as needed. */
    static void install(MemorySegment db, List<String> tables, Statement statement, Arena arena) {
        for (int i = 0; i < tables.size(); i++) {
            Sqlite.sqlite3_create_module(
                    db, NativeText.allocate(arena, tables.get(i)), MODULE, MemorySegment.ofAddress(i));
        }
        if (statement.mentions("regexp")) {
            define(db, arena.allocateFrom("regexp"), 2, Lazy.REGEXP);
        }
        for (String name : List.of("load_extension", "fts3_tokenizer")) {
            if (statement.mentions(name)) {
                define(db, arena.allocateFrom(name), 1, MemorySegment.NULL);
                define(db, arena.allocateFrom(name), 2, MemorySegment.NULL);
            }
        }
        Sqlite.sqlite3_progress_handler(db, STEPS_BETWEEN_CHECKS, PROGRESS, MemorySegment.NULL);
    }

    private static void define(MemorySegment db, MemorySegment name, int arguments, MemorySegment function) {
        int flags = Sqlite.SQLITE_UTF8() | Sqlite.SQLITE_DETERMINISTIC();
        MemorySegment none = MemorySegment.NULL;
        Sqlite.sqlite3_create_function(db, name, arguments, flags, none, function, none, none);
    }

    /** Zeroed memory that {@code sqlite3_free} takes. */
    static MemorySegment allocate(long size) {
        MemorySegment memory = Sqlite.sqlite3_malloc((int) size);
        if (memory.address() == 0) {
            throw new OutOfMemoryError("SQLite has no memory left");
        }
        return memory.asSlice(0, size).fill((byte) 0);
    }

    /** With no {@code xCreate}, a module is a table of its own name. */
    private static MemorySegment module(Arena arena) {
        MemorySegment module = sqlite3_module.allocate(arena);
        sqlite3_module.iVersion(module, 1);
        sqlite3_module.xConnect(
                module,
                sqlite3_module.xConnect.allocate((db, number, _, _, out, _) -> connect(db, number, out), arena));
        sqlite3_module.xBestIndex(module, sqlite3_module.xBestIndex.allocate(Callbacks::plan, arena));
        sqlite3_module.xDisconnect(module, sqlite3_module.xDisconnect.allocate(Callbacks::free, arena));
        sqlite3_module.xOpen(module, sqlite3_module.xOpen.allocate((_, out) -> open(out), arena));
        sqlite3_module.xClose(module, sqlite3_module.xClose.allocate(Callbacks::close, arena));
        sqlite3_module.xFilter(
                module,
                sqlite3_module.xFilter.allocate((cursor, scan, _, _, values) -> filter(cursor, scan, values), arena));
        sqlite3_module.xNext(module, sqlite3_module.xNext.allocate(Callbacks::next, arena));
        sqlite3_module.xEof(
                module, sqlite3_module.xEof.allocate(cursor -> cursor.get(Sqlite.C_INT, CURSOR_ENDED), arena));
        sqlite3_module.xColumn(module, sqlite3_module.xColumn.allocate(Callbacks::column, arena));
        sqlite3_module.xRowid(module, sqlite3_module.xRowid.allocate(Callbacks::position, arena));
        return module;
    }

    private static int guarded(ToIntFunction<Connection> call) {
        try {
            return call.applyAsInt(requireNonNull(Connection.current()));
        } catch (Throwable thrown) {
            return failed(thrown);
        }
    }

    private static int failed(Throwable thrown) {
        Connection run = Connection.current();
        if (run != null) {
            run.failed(thrown);
        }
        return Sqlite.SQLITE_ERROR();
    }

    private static int connect(MemorySegment db, MemorySegment number, MemorySegment out) {
        return guarded(run -> {
            int table = (int) number.address();
            try (Arena arena = Arena.ofConfined()) {
                if (Sqlite.sqlite3_declare_vtab(db, NativeText.allocate(arena, run.tables.declare(table))) != OK) {
                    throw new SqlException(
                            "the table " + run.tables.names().get(table) + ": " + Connection.message(db));
                }
            }
            return create(TABLE_NUMBER, table, out);
        });
    }

    private static int create(long numberAt, int number, MemorySegment out) {
        MemorySegment struct = allocate(numberAt + 2 * Integer.BYTES);
        struct.set(Sqlite.C_INT, numberAt, number);
        out.set(Sqlite.C_POINTER, 0, struct);
        return OK;
    }

    private static int plan(MemorySegment table, MemorySegment info) {
        return guarded(run -> run.tables.plan(table.get(Sqlite.C_INT, TABLE_NUMBER), info));
    }

    private static int free(MemorySegment struct) {
        try {
            Sqlite.sqlite3_free(struct);
            return OK;
        } catch (Throwable thrown) {
            return failed(thrown);
        }
    }

    private static int open(MemorySegment out) {
        return guarded(run -> create(CURSOR_NUMBER, run.tables.openCursor(), out));
    }

    private static int close(MemorySegment cursor) {
        guarded(run -> {
            run.tables.closeCursor(cursor.get(Sqlite.C_INT, CURSOR_NUMBER));
            return OK;
        });
        return free(cursor);
    }

    private static Cursor cursor(Connection run, MemorySegment cursor) {
        return run.tables.cursor(cursor.get(Sqlite.C_INT, CURSOR_NUMBER));
    }

    private static int filter(MemorySegment cursor, int scan, MemorySegment values) {
        return guarded(run -> {
            cursor(run, cursor).start(run.tables.rows(scan, values));
            return next(cursor);
        });
    }

    // These two run for every row, and so have their own guard.
    private static int next(MemorySegment cursor) {
        try {
            boolean more = cursor(requireNonNull(Connection.current()), cursor).advance();
            cursor.set(Sqlite.C_INT, CURSOR_ENDED, more ? 0 : 1);
            return OK;
        } catch (Throwable thrown) {
            return failed(thrown);
        }
    }

    private static int column(MemorySegment cursor, MemorySegment context, int column) {
        try {
            Connection run = requireNonNull(Connection.current());
            Values.result(context, cursor(run, cursor).row().cell(column), run.buffer());
            return OK;
        } catch (Throwable thrown) {
            return failed(thrown);
        }
    }

    private static int position(MemorySegment cursor, MemorySegment out) {
        return guarded(run -> {
            out.set(Sqlite.C_LONG_LONG, 0, cursor(run, cursor).position());
            return OK;
        });
    }

    private static void regexp(MemorySegment context, MemorySegment values) {
        guarded(run -> {
            MemorySegment pattern = Values.at(values, 0);
            MemorySegment text = Values.at(values, 1);
            try {
                if (!Values.isNull(pattern) && !Values.isNull(text)) {
                    boolean found = run.regexp.isFound(
                            new String(Values.bytes(pattern), UTF_8), new String(Values.bytes(text), UTF_8));
                    Sqlite.sqlite3_result_int64(context, found ? 1 : 0);
                }
            } catch (RuntimeException | Error thrown) {
                Sqlite.sqlite3_result_error(context, run.buffer(), 0);
                throw thrown;
            }
            return OK;
        });
    }
}
