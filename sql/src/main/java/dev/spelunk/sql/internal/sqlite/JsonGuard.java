package dev.spelunk.sql.internal.sqlite;

import dev.spelunk.sql.SqlException;
import dev.spelunk.sql.internal.text.JsonCalls;
import dev.spelunk.sql.internal.text.JsonCalls.Role;
import dev.spelunk.sql.raw.Sqlite;
import java.lang.foreign.MemorySegment;

/** The function that {@link JsonCalls} inserts. It passes a value on unless that would take SQLite too deep. */
final class JsonGuard {
    /** So many of SQLite's frames fit into the stack that the JVM keeps free for native code. */
    private static final int MAX_DEPTH = 128;

    /** SQLite treats a document that is too deep as a malformed one, so {@code json_valid} can sort it out. */
    private static final String MALFORMED = "[";

    private JsonGuard() {}

    static void apply(MemorySegment context, MemorySegment values, MemorySegment buffer) {
        MemorySegment value = Values.at(values, 0);
        Role role = JsonCalls.ROLES.get(
                Math.floorMod(Sqlite.sqlite3_value_int64(Values.at(values, 1)), JsonCalls.ROLES.size()));
        int type = Sqlite.sqlite3_value_type(value);
        boolean blob = type == Sqlite.SQLITE_BLOB();
        if (role == Role.VALUE) {
            if (blob) {
                throw new SqlException("JSON cannot hold BLOB values");
            } else if (Sqlite.sqlite3_value_subtype(value) != 0 && isTooDeep(Values.bytes(value))) {
                throw new SqlException("JSON nests at most " + MAX_DEPTH + " deep");
            }
        } else if (blob || type == Sqlite.SQLITE_TEXT()) {
            byte[] text = Values.bytes(value);
            if (role == Role.PATH && steps(text) > MAX_DEPTH) {
                throw new SqlException("a JSON path has at most " + MAX_DEPTH + " steps");
            } else if (role == Role.DOCUMENT && isTooDeep(text)) {
                Values.result(context, MALFORMED, buffer);
                return;
            } else if (blob) {
                // As text it cannot be taken for binary JSON, whose depth SQLite does not check.
                Values.resultText(context, text, buffer);
                return;
            }
        }
        Sqlite.sqlite3_result_value(context, value);
    }

    private static int steps(byte[] path) {
        int steps = 0;
        for (byte each : path) {
            steps += each == '.' || each == '[' ? 1 : 0;
        }
        return steps;
    }

    /** It also knows the strings and comments of JSON5. SQLite stops at whatever else could mislead the count. */
    private static boolean isTooDeep(byte[] json) {
        int depth = 0;
        int at = 0;
        while (at < json.length && depth <= MAX_DEPTH) {
            switch (json[at]) {
                case '[', '{' -> depth++;
                case ']', '}' -> depth--;
                case '"', '\'' -> at = endOfString(json, at);
                case '/' -> {
                    // The versions differ in where a comment ends, so from here on every bracket counts and none
                    // closes.
                    return depth + openings(json, at) > MAX_DEPTH;
                }
                default -> {}
            }
            at++;
        }
        return depth > MAX_DEPTH;
    }

    private static int endOfString(byte[] json, int start) {
        int at = start + 1;
        while (at < json.length && json[at] != json[start]) {
            at += json[at] == '\\' ? 2 : 1;
        }
        return at;
    }

    private static int openings(byte[] json, int from) {
        int count = 0;
        for (int at = from; at < json.length; at++) {
            count += json[at] == '[' || json[at] == '{' ? 1 : 0;
        }
        return count;
    }
}
