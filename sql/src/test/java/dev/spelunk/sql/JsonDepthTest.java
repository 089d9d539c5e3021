package dev.spelunk.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Row;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** No argument takes a JSON function to the end of the stack, and the guards against that change no answer. */
class JsonDepthTest {
    private static final List<String> READERS = List.of(
            "select json(?)",
            "select \ufeffjson(?)",
            "select json_extract(?, case when 1 then '$' else 1_0. end)",
            "select json_extract(?, '$')",
            "select json_patch('{}', ?)",
            "select json_remove(?, '$.x')",
            "select [json_set](?, '$.x', 1)",
            "select value from json_tree(?)",
            "select value from 'json_each'(?)",
            "select ? -> '$'",
            "select (select ?) || +'' collate binary ->> '$'",
            "select case when 1 then max(?) filter (where 1) over () end -> '$'");

    private static @Nullable Object one(Database database, String statement, Object... arguments) {
        Row row = database.query(statement, arguments).first().orElseThrow();
        return row.field(row.fieldNames().getFirst());
    }

    @Test
    void theJvmSurvivesOnASmallStack() {
        Command.inside(JsonDepthTest.class, "onASmallStack").succeed();
    }

    static void onASmallStack() {
        CompletableFuture.runAsync(
                        JsonDepthTest::deepArguments, Thread.ofPlatform().stackSize(256 << 10)::start)
                .join();
    }

    private static void deepArguments() {
        try (Database database = Database.open()) {
            for (String function : List.of("json_set", "\"JSON_INSERT\" /* ( */")) {
                for (String step : List.of(".a", "[0]")) {
                    assertThatThrownBy(() -> one(
                                    database,
                                    "select " + function + "('{}', '$.b', 1, ? || ?, 1)",
                                    "$.a",
                                    step.repeat(100_000)))
                            .hasMessage("a JSON path has at most 128 steps");
                }
            }
            assertThat(one(database, "select json(json_set('{}', ?, 1))", "$" + ".a".repeat(128)))
                    .isEqualTo(nested(128));
            for (Object deep :
                    List.of(nested(129), nested(1999), "/*" + "]".repeat(999) + "*/" + nested(999), binary(100_000))) {
                assertThat(one(database, "select json_valid(?)", deep)).isEqualTo(0L);
                for (String statement : READERS) {
                    assertThatThrownBy(() -> one(database, statement, deep))
                            .as(statement)
                            .isInstanceOf(SqlException.class);
                }
            }
            for (String statement : List.of(
                    "select json_array(?)",
                    "select json_set('{}', '$.a', ?)",
                    "select jsonb(?)",
                    "select value from json_each where json = ?",
                    "select value from json_tree('1') t where t.'json' = ?",
                    "select $a('), json(?), $b(')")) {
                assertThatThrownBy(() -> one(database, statement, (Object) binary(100_000)))
                        .as(statement)
                        .isInstanceOf(SqlException.class);
            }
        }
    }

    private static String nested(int depth) {
        return "{\"a\":".repeat(depth) + "1" + "}".repeat(depth);
    }

    /** Arrays within arrays in SQLite's binary JSON, each with a header of a type and a length of four bytes. */
    private static byte[] binary(int depth) {
        ByteBuffer blob = ByteBuffer.allocate(5 * depth);
        while (blob.hasRemaining()) {
            blob.put((byte) 0xeb).putInt(blob.remaining() - Integer.BYTES);
        }
        return blob.array();
    }

    @Test
    void theAnswersAndNamesAreSqlitesOwn() {
        Rig.requireTools("sqlite3");
        List<String> expressions = List.of(
                "json_set('{}', '$.a', json_array(1, json('{}'), '[x'), '$.b[0]', '" + "[".repeat(300) + "')",
                "json_object('a', json_extract('{\"b\":[1]}', '$.b'), 'c', null, 'd', 1.5)",
                "json_valid('\"" + "[".repeat(300) + "/\"') || json_valid(cast('[1]' as blob)) || json_type(5)",
                "(select json_group_array(distinct json_quote(value)) from json_each('[1,1,\"a\"]', '$'))",
                "json_patch('{\"a\":1}','{\"b\":2}')",
                "json_array('{\"a\":[7]}'->'a', 1 + '[' || 2 || ']' ->> 0 * 3, -json('[[4]]')->0->>0, lower('[5]')->>0)");
        try (Database database = Database.open()) {
            boolean hasArrows = ("" + one(database, "select sqlite_version()")).compareTo("3.38") > 0;
            for (String expression : expressions.subList(0, expressions.size() - (hasArrows ? 0 : 1))) {
                assertThat(database.query("select " + expression)
                                .first()
                                .orElseThrow()
                                .field(expression))
                        .isEqualTo(Command.of("sqlite3", ":memory:", "select " + expression)
                                .text());
            }
        }
    }
}
