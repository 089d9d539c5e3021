package dev.spelunk.sql.internal.sqlite;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.bind.NativeText;
import dev.spelunk.sql.SqlException;
import dev.spelunk.sql.internal.table.Scan;
import dev.spelunk.sql.internal.text.JsonCalls;
import dev.spelunk.sql.internal.text.Statement;
import dev.spelunk.sql.raw.Sqlite;
import dev.spelunk.sql.raw.sqlite3_create_function$xFunc;
import dev.spelunk.sql.raw.sqlite3_module;
import dev.spelunk.sql.raw.sqlite3_progress_handler$x0;
import dev.spelunk.sql.raw.sqlite3_vtab;
import dev.spelunk.sql.raw.sqlite3_vtab_cursor;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * All that SQLite calls. What one of these throws goes to the run, by way of {@link Upcalls}. After SQLite's
 * part of a table or a cursor comes the number by which the run knows it.
 */
final class Callbacks {
    private static final int OK = Sqlite.SQLITE_OK();
    private static final int STEPS_BETWEEN_CHECKS = 10_000;
    private static final long TABLE_NUMBER = sqlite3_vtab.sizeof();
    private static final long CURSOR_NUMBER = sqlite3_vtab_cursor.sizeof();
    private static final long CURSOR_ENDED = CURSOR_NUMBER + Integer.BYTES;
    private static final long CURSOR_SIZE = CURSOR_ENDED + Integer.BYTES;

    /** The module holds only their addresses. */
    private static final List<MemorySegment> FUNCTIONS = new ArrayList<>();

    private static final MemorySegment PROGRESS =
            Upcalls.of(sqlite3_progress_handler$x0.descriptor(), (_, _, _, _, _) -> progress());

    private static final class LazyModule {
        static final MemorySegment MODULE = module();
    }

    private static final class LazyRegexp {
        static final MemorySegment REGEXP = Upcalls.of(
                sqlite3_create_function$xFunc.descriptor(),
                (context, _, values, _, _) -> regexp(pointer(context), pointer(values)));
    }

    private static final class LazyJsonGuard {
        static final MemorySegment GUARD = Upcalls.of(
                sqlite3_create_function$xFunc.descriptor(),
                (context, _, values, _, _) -> guardJson(pointer(context), pointer(values)));
    }

    private Callbacks() {}

    /** Adds the tables and our functions, and takes away the functions that deal in code. Linking is slow, so only as needed. */
    static void install(MemorySegment db, List<String> tables, Statement statement, String text, Arena arena) {
        for (int i = 0; i < tables.size(); i++) {
            Sqlite.sqlite3_create_module(
                    db, NativeText.allocate(arena, tables.get(i)), LazyModule.MODULE, MemorySegment.ofAddress(i));
        }
        if (statement.mentions("regexp")) {
            define(db, arena.allocateFrom("regexp"), 2, LazyRegexp.REGEXP);
        }
        if (text.contains(JsonCalls.GUARD)) {
            define(db, arena.allocateFrom(JsonCalls.GUARD), 2, LazyJsonGuard.GUARD);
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
        int flags = Sqlite.SQLITE_UTF8() | Sqlite.SQLITE_DETERMINISTIC() | Sqlite.SQLITE_SUBTYPE();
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
    private static MemorySegment module() {
        MemorySegment module = sqlite3_module.allocate(Arena.ofAuto());
        sqlite3_module.iVersion(module, 1);
        sqlite3_module.xConnect(
                module,
                keep(
                        sqlite3_module.xConnect.descriptor(),
                        (db, number, _, _, out) -> connect(pointer(db), (int) number, pointer(out))));
        sqlite3_module.xBestIndex(
                module,
                keep(
                        sqlite3_module.xBestIndex.descriptor(),
                        (table, info, _, _, _) ->
                                run().tables.plan(pointer(table).get(Sqlite.C_INT, TABLE_NUMBER), pointer(info))));
        // SQLite ignores what this returns.
        sqlite3_module.xDisconnect(module, Sqlite.sqlite3_free$address());
        sqlite3_module.xOpen(
                module,
                keep(
                        sqlite3_module.xOpen.descriptor(),
                        (_, out, _, _, _) -> create(CURSOR_NUMBER, run().tables.openCursor(), pointer(out))));
        sqlite3_module.xClose(
                module, keep(sqlite3_module.xClose.descriptor(), (cursor, _, _, _, _) -> close(cursorAt(cursor))));
        sqlite3_module.xFilter(
                module,
                keep(
                        sqlite3_module.xFilter.descriptor(),
                        (cursor, scan, _, _, values) -> filter(cursorAt(cursor), (int) scan, pointer(values))));
        sqlite3_module.xNext(
                module, keep(sqlite3_module.xNext.descriptor(), (cursor, _, _, _, _) -> next(cursorAt(cursor))));
        // A failure here reads as the end, and the run then throws it.
        sqlite3_module.xEof(
                module,
                keep(
                        sqlite3_module.xEof.descriptor(),
                        (cursor, _, _, _, _) -> cursorAt(cursor).get(Sqlite.C_INT, CURSOR_ENDED)));
        sqlite3_module.xColumn(
                module,
                keep(
                        sqlite3_module.xColumn.descriptor(),
                        (cursor, context, column, _, _) -> column(cursorAt(cursor), pointer(context), (int) column)));
        sqlite3_module.xRowid(
                module,
                keep(
                        sqlite3_module.xRowid.descriptor(),
                        (cursor, out, _, _, _) -> position(cursorAt(cursor), pointer(out))));
        return module;
    }

    private static MemorySegment keep(FunctionDescriptor declared, Upcalls.Body body) {
        FUNCTIONS.add(Upcalls.of(declared, body));
        return FUNCTIONS.getLast();
    }

    /** Of any size, as the raw layer's pointers are. */
    private static MemorySegment pointer(long address) {
        return MemorySegment.ofAddress(address).reinterpret(Long.MAX_VALUE);
    }

    private static MemorySegment cursorAt(long address) {
        return MemorySegment.ofAddress(address).reinterpret(CURSOR_SIZE);
    }

    private static Connection run() {
        return requireNonNull(Connection.current());
    }

    /** SQLite takes no status from a function, so this is where a failure of one ends the statement at the latest. */
    private static int progress() {
        Connection run = run();
        run.check();
        run.gate.giveWay();
        return run.hasFailed() ? Sqlite.SQLITE_ERROR() : OK;
    }

    private static int connect(MemorySegment db, int table, MemorySegment out) {
        VirtualTables tables = run().tables;
        try (Arena arena = Arena.ofConfined()) {
            if (Sqlite.sqlite3_declare_vtab(db, NativeText.allocate(arena, tables.declare(table))) != OK) {
                throw new SqlException("the table " + tables.names().get(table) + ": " + Connection.message(db));
            }
        }
        return create(TABLE_NUMBER, table, out);
    }

    private static int create(long numberAt, int number, MemorySegment out) {
        MemorySegment struct = allocate(numberAt + 2 * Integer.BYTES);
        struct.set(Sqlite.C_INT, numberAt, number);
        out.set(Sqlite.C_POINTER, 0, struct);
        return OK;
    }

    private static int close(MemorySegment cursor) {
        int number = cursor.get(Sqlite.C_INT, CURSOR_NUMBER);
        Sqlite.sqlite3_free(cursor);
        Connection run = Connection.current();
        if (run != null) {
            run.tables.closeCursor(number);
        }
        return OK;
    }

    private static Cursor cursor(Connection run, MemorySegment cursor) {
        return run.tables.cursor(cursor.get(Sqlite.C_INT, CURSOR_NUMBER));
    }

    private static int filter(MemorySegment cursor, int scan, MemorySegment values) {
        Connection run = run();
        Supplier<Seq<? extends Scan.Tuple>> rows = run.tables.rows(scan, values);
        run.gate.leave();
        cursor(run, cursor).start(rows.get());
        return next(cursor);
    }

    private static int next(MemorySegment cursor) {
        Connection run = run();
        run.gate.leave();
        boolean more = cursor(run, cursor).advance();
        run.gate.enter();
        cursor.set(Sqlite.C_INT, CURSOR_ENDED, more ? 0 : 1);
        return OK;
    }

    private static int column(MemorySegment cursor, MemorySegment context, int column) {
        Connection run = run();
        Values.result(context, cursor(run, cursor).row().cell(column), run.buffer());
        return OK;
    }

    private static int position(MemorySegment cursor, MemorySegment out) {
        out.set(Sqlite.C_LONG_LONG, 0, cursor(run(), cursor).position());
        return OK;
    }

    /** If this fails before it has set a result, the JSON function gets a NULL, and the run then throws the failure. */
    private static int guardJson(MemorySegment context, MemorySegment values) {
        Connection run = run();
        try {
            JsonGuard.apply(context, values, run.buffer());
        } catch (RuntimeException | Error thrown) {
            Sqlite.sqlite3_result_error(context, run.buffer(), 0);
            throw thrown;
        }
        return OK;
    }

    private static int regexp(MemorySegment context, MemorySegment values) {
        Connection run = run();
        try {
            MemorySegment pattern = Values.at(values, 0);
            MemorySegment text = Values.at(values, 1);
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
    }
}
