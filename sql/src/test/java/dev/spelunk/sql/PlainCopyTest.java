package dev.spelunk.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Planner;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.internal.query.Schema;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import dev.spelunk.sql.raw.Sqlite;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random statements give what the sqlite3 program gives on a plain copy of the rows. */
class PlainCopyTest {
    /** A field's value, and its cell as SQL writes it. */
    private record Value(@Nullable Object field, String sql) {}

    private static final Value NULL = new Value(null, "null");
    private static final List<Value> TEXTS = Stream.concat(
                    Stream.of(
                                    "a", "A", "ab", "Ab ", "a_b", "a%b", "a*b", "", "3", "03", "3.0", "é", "É", "nab",
                                    "[a", "a\0b")
                            .map(PlainCopyTest::text),
                    Stream.of(NULL, new Value(Bytes.of(new byte[] {'a', -1}), "x'61ff'")))
            .toList();
    private static final List<Value> NUMBERS = List.of(
            NULL,
            new Value(0L, "0"),
            new Value(1, "1"),
            new Value(3L, "3"),
            new Value("03", "3"),
            new Value(-2L, "-2"),
            new Value(2.5, "2.5"),
            new Value(Double.NaN, "null"),
            new Value((1L << 53) + 1, "9007199254740993"));
    private static final List<Value> TIMES = List.of(
            NULL,
            new Value(Instant.parse("2024-01-01T00:00:00Z"), "'2024-01-01 00:00:00'"),
            new Value(Instant.parse("2024-01-01T12:00:00.5Z"), "'2024-01-01 12:00:00.500'"),
            new Value(Instant.parse("2024-01-01T23:59:59.999999Z"), "'2024-01-01 23:59:59.999999'"),
            new Value(Instant.parse("2024-01-02T00:00:00Z"), "'2024-01-02 00:00:00'"),
            new Value(Instant.parse("+12024-01-02T00:00:00Z"), "null"));
    private static final List<Value> TRUTHS = List.of(NULL, new Value(true, "1"), new Value(false, "0"));
    private static final List<Value> LISTS = List.of(
            new Value(List.of("a", "b"), "'[\"a\",\"b\"]'"),
            new Value(List.of("\nb", Bytes.of(new byte[] {-1})), "'[\"\\u000ab\",[255]]'"));
    private static final List<Value> ODD_NUMBERS = List.of(text("abc"), text(""), new Value(" 3", "x'2033'"));
    private static final List<Value> ANYTHING = Stream.of(TEXTS, TIMES, TRUTHS, LISTS, NUMBERS.subList(0, 4))
            .flatMap(List::stream)
            .toList();

    private static final List<RowField> FIELDS = List.of(
            RowField.number("id"),
            RowField.text("s"),
            RowField.number("n"),
            RowField.time("t"),
            RowField.bool("b"),
            RowField.any("x"));
    private static final List<String> COLUMNS = List.of("s", "n", "t", "b", "x");
    private static final List<String> CONSTANTS = Stream.concat(
                    Stream.of(ANYTHING, NUMBERS, ODD_NUMBERS)
                            .flatMap(List::stream)
                            .map(Value::sql),
                    Stream.of(
                            "'2024-01-01'",
                            "'2024-01-01 12:00'",
                            "'2024-01-01T12:00'",
                            "'2024-01-01 24:00'",
                            "'2024'",
                            "'2024-13-01'",
                            "3.0",
                            "' 3'",
                            "cast(3 as text)",
                            "cast('3' as integer)",
                            "9007199254740992.0"))
            .toList();
    private static final List<String> PATTERNS = List.of(
            "a",
            "A%",
            "%b",
            "a_b",
            "%a%b%",
            "a*",
            "*b",
            "a?b",
            "[a]*",
            "%",
            "",
            "é",
            "3%",
            "%\",\"%",
            "%ab%",
            "*ab*",
            "%u000a%",
            "%255%",
            "[%",
            "2024-01-01%",
            "2024-01-01*");

    private static Value text(String text) {
        return new Value(text, "cast(x'" + HexFormat.of().formatHex(text.getBytes(UTF_8)) + "' as text)");
    }

    private final Random random = new Random();
    private final StringBuilder script = new StringBuilder();

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void theResultIsSqlitesOwn(int seed) {
        Rig.requireTools("sqlite3");
        random.setSeed(seed);
        List<Row> fixed = rows("fixed", false);
        List<Row> loose = rows("loose", true);
        List<String> statements = Stream.generate(this::statement).limit(700).toList();
        statements.forEach(each -> script.append(each).append(";\n"));
        List<String> expected = Command.of("sqlite3", "-bail")
                .input(script.toString())
                .succeed()
                .lines();
        assertThat(expected).hasSameSizeAs(statements);
        assertThat(expected.stream().distinct().count()).isGreaterThan(200);
        try (Database database = Database.open()) {
            database.table("fixed", Query.of(Seq.from(fixed), FIELDS.toArray(RowField[]::new)));
            // It claims to use every condition, and so gets lookups.
            Planner<Row> indexed = conditions -> new Planner.Plan<>(Seq.from(loose), List.of("" + conditions));
            database.table("loose", Schema.open(FIELDS).planned(indexed));
            for (int i = 0; i < statements.size(); i++) {
                assertThat(database.query(statements.get(i)).toList().getFirst().field("ids"))
                        .as(statements.get(i))
                        .isEqualTo(expected.get(i));
            }
        }
    }

    /** A table function's plain copy has its argument as a column. */
    @ParameterizedTest
    @ValueSource(ints = {4, 5})
    void orsInsJoinsAndTableFunctionsGiveTheRowsOfPlainTables(int seed) {
        Rig.requireTools("sqlite3");
        random.setSeed(seed);
        List<Row> fixed = rows("fixed", false);
        List<Row> all = rows("whole", false);
        script.append("create table part(id numeric, s text, n numeric, t text, b integer, x, arg);\n");
        script.append("insert into part select *, id % 4 from whole;\n");
        List<String> statements =
                Stream.generate(this::statementWithArguments).limit(400).toList();
        statements.forEach(each -> script.append(each).append(";\n"));
        List<String> expected = Command.of("sqlite3", "-bail")
                .input(script.toString())
                .succeed()
                .lines();
        assertThat(expected).hasSameSizeAs(statements);
        assertThat(expected.stream().distinct().count()).isGreaterThan(statements.size() / 4);

        try (Database database = Database.open()) {
            RowField[] fields = FIELDS.toArray(RowField[]::new);
            database.table("fixed", Query.of(Seq.from(fixed), fields));
            database.table(
                    "part",
                    List.of("arg"),
                    () -> FIELDS,
                    given -> Query.of(
                            Seq.from(all).filter(row -> given.getFirst().equals((Long) row.field("id") % 4)), fields));
            for (int i = 0; i < statements.size(); i++) {
                assertThat(database.query(statements.get(i)).toList().getFirst().field("ids"))
                        .as(statements.get(i))
                        .isEqualTo(expected.get(i));
            }
        }
    }

    private String statementWithArguments() {
        String pair = "select ifnull(p.id, '') || '-' || ifnull(q.id, '') as k from ";
        String join = any(List.of(" join ", " left join "));
        String inner = switch (random.nextInt(8)) {
            case 0, 1 -> "select id as k from part p where " + arguments("p");
            case 2 -> pair + "fixed p" + join + "part q on q.arg = p.id % 5 and " + membership("q");
            case 3 -> pair + "fixed p, part q where " + column("p") + " = " + column("q") + " and " + arguments("q");
            case 4 ->
                pair + "part p, part q where p.arg in (0, 1) and (q.arg = p.arg and q.n > 0 or q.arg = 3 and "
                        + condition("q") + ") and " + membership("p");
            case 5 ->
                pair + "fixed p" + join + "fixed q on " + membership("q") + " where p.id < 6 and " + membership("q");
            case 6 -> pair + "fixed p" + join + "fixed q on q.id = p.n where " + membership("p");
            default ->
                "select id as k from (select id, " + column("p") + " as other from fixed p) where other in (select "
                        + column("q") + " from part q where " + arguments("q") + ")";
        };
        return "select '=' || ifnull(group_concat(k), '') as ids from (" + inner + " order by 1 limit -1)";
    }

    private String arguments(String table) {
        Supplier<String> one = () -> table + ".arg = " + random.nextInt(4) + " and " + condition(table);
        return random.nextBoolean()
                ? "(" + one.get() + " or " + one.get() + " or " + one.get() + ")"
                : table + ".arg in (" + random.nextInt(5) + ", " + random.nextInt(5) + ") and " + membership(table);
    }

    private String membership(String table) {
        String column = column(table);
        String others = " from fixed r where " + condition("r") + ")";
        return switch (random.nextInt(5)) {
            case 0 -> column + " in (" + any(CONSTANTS) + ", " + any(CONSTANTS) + ", " + any(CONSTANTS) + ")";
            case 1 -> column + " in (select " + column("r") + others;
            case 2 -> "(%1$s.s, %1$s.n) in (select r.s, r.n".formatted(table) + others;
            case 3 -> "(" + column + " = " + any(CONSTANTS) + " or " + column + " = " + any(CONSTANTS) + ")";
            default -> "(" + condition(table) + " or " + condition(table) + ")";
        };
    }

    private List<Row> rows(String table, boolean loose) {
        script.append("create table " + table + "(id numeric, s text, n numeric, t text, b integer, x);\n");
        List<Row> rows = new ArrayList<>();
        for (long id = 0; id < 50; id++) {
            boolean odd = loose && random.nextInt(4) == 0;
            List<Value> values = List.of(
                    new Value(id, "" + id),
                    any(odd ? LISTS : TEXTS),
                    any(odd ? any(List.of(LISTS, ODD_NUMBERS)) : NUMBERS),
                    any(TIMES),
                    any(TRUTHS),
                    any(ANYTHING));
            Map<String, @Nullable Object> row = new HashMap<>();
            FIELDS.forEach(field -> row.put(field.name(), values.get(FIELDS.indexOf(field)).field));
            rows.add(Row.of(row));
            script.append(values.stream()
                    .map(Value::sql)
                    .collect(joining(", ", "insert into " + table + " values(", ");\n")));
        }
        return rows;
    }

    private String statement() {
        String p = any(List.of("fixed", "loose")) + " p";
        String q = any(List.of("fixed", "loose")) + " q";
        String link = column("p") + any(List.of(" = ", " = ", " = ", " < ")) + column("q") + collation();
        String pair = "select ifnull(p.id, '') || '-' || ifnull(q.id, '') as k from ";
        String inner = switch (random.nextInt(9)) {
            case 0 -> pair + p + " join " + q + " on " + link + " where " + condition("q");
            case 1 -> pair + p + " left join " + q + " on " + link + " and " + condition("q");
            case 2 -> pair + p + any(outerJoins()) + q + " on " + link;
            case 3 -> pair + p + ", " + q + " where (" + link + " or p.id = q.n) and " + condition("p");
            case 4 -> "select id as k from " + p + " where exists (select 1 from " + q + " where " + link + ")";
            case 5 ->
                "select id as k from " + p + " where " + column("p") + " in (select " + column("q") + collation()
                        + " from " + q + " where " + condition("q") + ")";
            case 6 ->
                "select count(*) as k from (select id from " + p + " where " + condition("p") + " limit 3 offset 1)";
            default -> "select id as k from " + p + " where " + condition("p");
        };
        return "select '=' || ifnull(group_concat(k), '') as ids from (" + inner + " order by 1 limit -1)";
    }

    private static List<String> outerJoins() {
        Database.open().close();
        return Sqlite.sqlite3_libversion_number() < 3_039_000
                ? List.of(" left join ")
                : List.of(" right join ", " full join ");
    }

    private String condition(String table) {
        String column = column(table);
        return switch (random.nextInt(12)) {
            case 0 -> "(" + condition(table) + any(List.of(" and ", " or ")) + condition(table) + ")";
            case 1 -> column + any(List.of(" in (", " not in (")) + any(CONSTANTS) + ", " + any(CONSTANTS) + ")";
            case 2 -> column + " between " + any(CONSTANTS) + " and " + any(CONSTANTS);
            case 3, 4, 5 -> column + any(List.of(" like '", " like '", " glob '", " not like '")) + any(PATTERNS) + "'";
            case 6 -> column + " regexp '" + any(List.of("a", "^a", "ab", "u000", "255", "a.,")) + "'";
            default ->
                column
                        + any(List.of(" = ", " = ", " = ", " != ", " < ", " <= ", " > ", " >= ", " is "))
                        + any(CONSTANTS)
                        + collation();
        };
    }

    private String column(String table) {
        return table + "." + any(COLUMNS);
    }

    private String collation() {
        return random.nextInt(5) > 0 ? "" : any(List.of(" collate nocase", " collate rtrim"));
    }

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
