package dev.spelunk.sql.internal.sqlite;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.fun.Bytes;
import dev.spelunk.sql.raw.Sqlite;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** Cells to and from SQLite's own values. */
final class Values {
    private Values() {}

    /** Text that is not UTF-8 becomes bytes. */
    static @Nullable Object read(MemorySegment value) {
        int type = Sqlite.sqlite3_value_type(value);
        if (type == Sqlite.SQLITE_INTEGER()) {
            return Sqlite.sqlite3_value_int64(value);
        } else if (type == Sqlite.SQLITE_FLOAT()) {
            return Sqlite.sqlite3_value_double(value);
        } else if (type == Sqlite.SQLITE_NULL()) {
            return null;
        }
        byte[] data = bytes(value);
        return type == Sqlite.SQLITE_TEXT() ? Bytes.textOrBytes(data, 0, data.length) : Bytes.of(data);
    }

    static boolean isNull(MemorySegment value) {
        return Sqlite.sqlite3_value_type(value) == Sqlite.SQLITE_NULL();
    }

    /** Any value but {@code NULL} as the bytes of its text. */
    static byte[] bytes(MemorySegment value) {
        MemorySegment start = Sqlite.sqlite3_value_blob(value);
        int length = Sqlite.sqlite3_value_bytes(value);
        if (start.address() == 0 && length > 0) {
            throw new OutOfMemoryError("SQLite cannot hold a value of " + length + " bytes");
        }
        return start.asSlice(0, length).toArray(Sqlite.C_CHAR);
    }

    /** The value at an index of a C array. */
    static MemorySegment at(MemorySegment values, int index) {
        return values.getAtIndex(Sqlite.C_POINTER, index);
    }

    /** Sets the result of a function or a column, through {@code buffer} if it fits. */
    static void result(MemorySegment context, @Nullable Object cell, MemorySegment buffer) {
        if (cell instanceof Long whole) {
            Sqlite.sqlite3_result_int64(context, whole);
        } else if (cell instanceof Double real) {
            Sqlite.sqlite3_result_double(context, real);
        } else if (cell != null) {
            result(context, encode(cell), cell instanceof String, buffer);
        }
    }

    /** Sets it to text that need not be UTF-8. */
    static void resultText(MemorySegment context, byte[] text, MemorySegment buffer) {
        result(context, text, true, buffer);
    }

    private static void result(MemorySegment context, byte[] data, boolean isText, MemorySegment buffer) {
        try (Arena arena = data.length > buffer.byteSize() ? Arena.ofConfined() : null) {
            MemorySegment copy = arena == null ? buffer : arena.allocate(data.length);
            MemorySegment.copy(data, 0, copy, Sqlite.C_CHAR, 0, data.length);
            if (isText) {
                Sqlite.sqlite3_result_text(context, copy, data.length, Sqlite.SQLITE_TRANSIENT());
            } else {
                Sqlite.sqlite3_result_blob(context, copy, data.length, Sqlite.SQLITE_TRANSIENT());
            }
        }
    }

    /** Returns SQLite's status. */
    static int bind(MemorySegment statement, int index, Object cell) {
        if (cell instanceof Long whole) {
            return Sqlite.sqlite3_bind_int64(statement, index, whole);
        } else if (cell instanceof Double real) {
            return Sqlite.sqlite3_bind_double(statement, index, real);
        }
        byte[] data = encode(cell);
        try (Arena arena = Arena.ofConfined()) {
            // One more, since a null pointer would be NULL and not empty.
            MemorySegment copy = arena.allocate(data.length + 1L).copyFrom(MemorySegment.ofArray(data));
            return cell instanceof String
                    ? Sqlite.sqlite3_bind_text(statement, index, copy, data.length, Sqlite.SQLITE_TRANSIENT())
                    : Sqlite.sqlite3_bind_blob(statement, index, copy, data.length, Sqlite.SQLITE_TRANSIENT());
        }
    }

    private static byte[] encode(Object cell) {
        return cell instanceof Bytes bytes ? bytes.toArray() : cell.toString().getBytes(UTF_8);
    }
}
