package dev.spelunk.fun;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Criterion.Relation;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QueryTest {
    private static final Instant NOON = Instant.parse("2024-05-01T12:00:00Z");
    private static final Seq<Row> ROWS = Seq.of(
            Row.of(Map.of("name", "a.log", "size", 10L, "tags", List.of("x", "y"), "time", NOON)),
            Row.of(Map.of("name", "b.txt", "size", "200", "env", Map.of("HOME", "/"), "odd name", 1)),
            Row.of(Map.of("name", "it's", "raw", Bytes.of(new byte[] {'a', -1}), "time", NOON.plusSeconds(1))));

    private static String names(Query<Row> query) {
        return query.pluck("name").join(" ");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '~', textBlock = """
            size > 50                        => b.txt
            not size > 50                    => a.log it's
            size == null                     => it's
            tags == 'y' and tags != 'y'      => a.log
            'x' in tags or env.HOME == '/'   => a.log b.txt
            `odd name`                       => b.txt
            raw like 'a*'                    => it's
            time > '2024-05-01T14:00+02:00'  => it's
            time >= '2024-04-29'             => a.log it's
            """)
    void selectsRows(String expression, String expected) {
        assertThat(names(Query.of(ROWS).where(expression))).isEqualTo(expected);
    }

    @Test
    void anArgumentIsAValueAndNeverSyntax() {
        Query<Row> query = Query.of(ROWS);
        assertThat(names(query.where("name == ?", "it's"))).isEqualTo("it's");
        assertThat(names(query.where("name == ?", "' or true or '"))).isEmpty();
        assertThat(names(query.where("size in ? and time == ?", Set.of(10, 200), NOON)))
                .isEqualTo("a.log");
        assertThat(names(query.where("raw == ?", (Object) new byte[] {'a', -1})))
                .isEqualTo("it's");
        assertThatThrownBy(() -> query.where("name == ?")).hasMessageContaining("no argument");
        assertThatThrownBy(() -> query.where("name", 1)).hasMessageContaining("more arguments (1) than '?' marks (0)");
    }

    @Test
    void refusesAFieldThatRowsNeverHave() {
        assertThatThrownBy(() -> Query.of(ROWS, List.of("name", "size")).where("sise > 1"))
                .hasMessage("unknown field 'sise'; the fields are name, size");
    }

    @Test
    void aPlannerSeesTheConditionsAndItsRowsAreTestedAgain() {
        List<Criterion> seen = new ArrayList<>();
        Query<Row> query = Query.planned(
                        conditions -> {
                            seen.addAll(conditions);
                            return new Planner.Plan<>(ROWS, List.of("use no index"));
                        },
                        List.of())
                .where("5 < size and (name in ['a.log', ?] and not env)", "z")
                .where("size % 2 == 0");
        assertThat(query.explain())
                .isEqualTo(
                        "source: use no index\nfilter: 5 < size and (name in ['a.log', ?] and not env)\nfilter: size % 2 == 0");
        assertThat(seen)
                .containsExactly(
                        new Criterion.Test("size", Relation.GREATER, 5L),
                        new Criterion.Or(List.of(
                                new Criterion.Test("name", Relation.EQUAL, "a.log"),
                                new Criterion.Test("name", Relation.EQUAL, "z"))),
                        new Criterion.Not(new Criterion.Other(Set.of("env"))),
                        new Criterion.Other(Set.of("size")));
        assertThat(names(query)).isEqualTo("a.log");
    }

    /** With a field on the right there is no shortcut, and over a few rows nothing is compiled: that is the judge. */
    @Test
    void shortcutsAndCompiledClausesAgreeWithThePlainInterpreter() {
        List<Object> values = Arrays.asList(
                null,
                2L,
                3L,
                3,
                3.0,
                2.5,
                Double.NaN,
                "3",
                "03",
                "",
                "ab",
                "a*",
                "*b",
                "*a*",
                true,
                NOON,
                NOON.toString(),
                Bytes.of(new byte[] {-1}),
                List.of(2L, "ab"),
                List.of());
        List<String> relations = List.of("==", "!=", "<", "<=", ">", ">=", "contains", "like", "in");
        Random random = new Random(4);
        Supplier<Object> any = () -> values.get(random.nextInt(values.size()));
        for (int round = 0; round < 400; round++) {
            List<Object> constants = Seq.times(
                            4,
                            _ -> random.nextInt(5) == 0
                                    ? Seq.generate(any)
                                            .reject(v -> v instanceof List)
                                            .take(3)
                                            .toList()
                                    : any.get())
                    .toList();
            List<String> chosen = Seq.times(4, _ -> relations.get(random.nextInt(relations.size())))
                    .toList();
            String shape = List.of(
                            "@0",
                            "not @0 or @1",
                            "(@0 or @1) and not (@2 and @3)",
                            "not (@0 or not @1) or @2 and @3",
                            "@0 and a == b or @1")
                    .get(round % 5);
            String plain = shape;
            String bound = shape;
            List<Object> arguments = new ArrayList<>();
            for (int i = 0; i < 4 && shape.contains("@" + i); i++) {
                String left = (i % 2 == 0 ? "a " : "b ") + chosen.get(i);
                plain = plain.replace("@" + i, left + " c[" + i + "]");
                bound = bound.replace("@" + i, left + " ?");
                arguments.add(constants.get(i));
            }
            Seq<Row> rows = Seq.from(Seq.times(
                            40,
                            _ -> Row.of(Seq.of("a", "b", "c")
                                    .toMap(key -> key, key -> key.equals("c") ? constants : any.get())))
                    .toList());
            List<Row> expected = Query.of(rows).where(plain).toList();
            Query<Row> query = Query.of(rows).where(bound, arguments.toArray());
            assertThat(query.toList()).as("%s %s", bound, arguments).isEqualTo(expected);
            assertThat(Seq.times(260, _ -> query.toList()).last())
                    .as("compiled: %s %s", bound, arguments)
                    .contains(expected);
        }
    }

    @Test
    void aHotClauseIsCompiledAndStillReportsErrors() {
        Set<Boolean> compiled = new LinkedHashSet<>();
        StackWalker walker = StackWalker.getInstance(StackWalker.Option.SHOW_HIDDEN_FRAMES);
        Map<String, Object> spy = new HashMap<>() {
            @Override
            public Object get(Object key) {
                compiled.add(walker.walk(frames ->
                        frames.limit(4).anyMatch(frame -> frame.getClassName().contains("$Compiled"))));
                return 1L;
            }
        };
        assertThat(Query.of(Seq.repeat(Row.of(spy)).take(20_000))
                        .where("spied == 1")
                        .count())
                .isEqualTo(20_000);
        assertThat(compiled).containsExactly(false, true);
        Seq<Row> countdown = Seq.range(20_000, -1, -1).map(n -> Row.of(Map.of("n", n)));
        assertThatThrownBy(Query.of(countdown).where("1 / n > 0")::count).hasMessageContaining("division by zero");
        assertThat(Query.of(countdown)
                        .where(Seq.range(0, 300).map(n -> "n == " + n).join(" or "))
                        .count())
                .isEqualTo(300);
    }
}
