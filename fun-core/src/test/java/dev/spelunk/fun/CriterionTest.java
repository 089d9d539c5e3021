package dev.spelunk.fun;

import static dev.spelunk.fun.Criterion.field;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Criterion.Relation;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

class CriterionTest {
    private static final Instant NOON = Instant.parse("2024-05-01T12:00:00Z");
    private static final List<Object> TEXTS = List.of("a.log", "B.LOG", "it's", "", "3", "' or true or '");
    private static final List<Object> NUMBERS = List.of(0, 3, 3L, 2.5, "3", -1);
    private static final List<Object> TIMES = List.of(NOON, NOON.plusSeconds(1), "2024-05-01T12:00Z");
    private static final RowField[] FIELDS = {
        RowField.text("name"),
        RowField.number("size"),
        RowField.time("time"),
        RowField.text("tags").repeated()
    };

    /** One condition in both forms. */
    private record Both(Criterion built, String text, List<Object> arguments) {
        static Both of(Criterion built, String text, Object... arguments) {
            return new Both(built, text, List.of(arguments));
        }

        Both join(Criterion joined, String operator, Both other) {
            return new Both(
                    joined,
                    "(" + text + ") " + operator + " (" + other.text + ")",
                    Seq.from(arguments).concat(other.arguments).toList());
        }
    }

    private static <T> T any(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static Both condition(Random random, int depth) {
        int form = depth == 0 ? 3 : random.nextInt(5);
        if (form >= 3) {
            return test(random);
        }
        Both a = condition(random, depth - 1);
        Both b = condition(random, depth - 1);
        return switch (form) {
            case 0 -> a.join(a.built.and(b.built), "and", b);
            case 1 -> a.join(a.built.or(b.built), "or", b);
            default -> new Both(a.built.negate(), "not (" + a.text + ")", a.arguments);
        };
    }

    private static Both test(Random random) {
        String name = any(random, List.of("name", "size", "time", "tags"));
        List<Object> values = name.equals("size") ? NUMBERS : name.equals("time") ? TIMES : TEXTS;
        Object a = any(random, values);
        Object b = any(random, values);
        String glob = any(random, List.of("*.log", "[ab]*", "?"));
        List<Object> some = values.subList(0, random.nextInt(4));
        Criterion.Field field = field(name);
        return any(
                random,
                List.of(
                        Both.of(field.equalTo(a), name + " == ?", a),
                        Both.of(field.notEqualTo(a), name + " != ?", a),
                        Both.of(field.lessThan(a), name + " < ?", a),
                        Both.of(field.atMost(a), name + " <= ?", a),
                        Both.of(field.greaterThan(a), name + " > ?", a),
                        Both.of(field.atLeast(a), name + " >= ?", a),
                        Both.of(field.between(a, b), name + " between ? and ?", a, b),
                        Both.of(field.in(some), name + " in ?", some),
                        Both.of(field.contains(a), name + " contains ?", a),
                        Both.of(field.like(glob), name + " like ?", glob),
                        Both.of(field.like(glob).or(field.like("i*")), name + " like ?", List.of(glob, "i*")),
                        Both.of(field.ilike(glob), name + " ilike ?", glob),
                        Both.of(field.matches("^[a3]"), name + " matches '^[a3]'"),
                        Both.of(field.isNull(), name + " is null"),
                        Both.of(field.isNotNull(), name + " is not null"),
                        Both.of(field.isTrue(), name),
                        Both.of(Criterion.parse("len(name) > ?", 3), "len(name) > 3")));
    }

    private static Row row(Random random) {
        Map<String, Object> fields = new HashMap<>(Map.of(
                "name", any(random, TEXTS),
                "size", any(random, NUMBERS),
                "time", NOON.plusSeconds(random.nextInt(3) - 1),
                "tags", TEXTS.subList(random.nextInt(2), 1 + random.nextInt(3))));
        fields.remove(any(random, List.of("name", "size", "time", "tags", "", "", "")));
        return Row.of(fields);
    }

    @Test
    void theBuilderAndTextGiveTheSameRowsAndTheSamePlan() {
        Random random = new Random(25);
        List<Row> rows = Seq.times(60, _ -> row(random)).toList();
        Query<Row> query = Query.of(Seq.from(rows), FIELDS);
        int narrowed = 0;
        for (int round = 0; round < 2000; round++) {
            Both both = condition(random, 3);
            Query<Row> written = query.where(both.text, both.arguments.toArray());
            Query<Row> built = query.where(both.built);
            assertThat(built.conditions()).as(both.text).isEqualTo(written.conditions());
            assertThat(built.toList()).as(both.text).isEqualTo(written.toList());
            assertThat(query.where(Criterion.allOf(written.conditions())).toList())
                    .as("the conditions of %s", both.text)
                    .isEqualTo(written.toList());
            narrowed += built.count() % rows.size() == 0 ? 0 : 1;
        }
        assertThat(narrowed).isGreaterThan(1000);
    }

    @Test
    void aBuiltConditionGivesTheSameOnceItIsCompiled() {
        Query<Row> numbers = Query.of(Seq.range(0, 30_000).map(n -> Row.of(Map.of("n", n))));
        Criterion some =
                field("n").between(5, 25_004).and(Criterion.allOf(List.of()).or(Criterion.anyOf(List.of())));
        assertThat(numbers.where(some.and(field("n").in(List.of(7, 20_000)).negate()))
                        .count())
                .isEqualTo(24_998);
    }

    @Test
    void theBuilderMeetsTheChecksOfText() {
        Query<Row> query = Query.of(Seq.of(), FIELDS);
        assertThatThrownBy(() -> query.where(field("sise").in(List.of())))
                .hasMessageStartingWith("unknown field 'sise'");
        assertThatThrownBy(() -> query.where(field("size").greaterThan("1M"))).hasMessageContaining("holds a number");
        assertThatThrownBy(() -> query.where(field("name").matches("(")))
                .hasMessageContaining("bad regular expression");
        assertThatThrownBy(() -> query.where(new Criterion.Other(Set.of("name"))))
                .hasMessageContaining("does not say what to test");
        assertThat(query.where(Criterion.parse("name like '%.log'")).warnings()).hasSize(1);
        assertThat(query.where(field("size")
                                .greaterThan(1 << 20)
                                .and(field("name").like("*.log")))
                        .explain())
                .isEqualTo("source: read every row\nfilter: size > 1048576 and name like '*.log'");
    }

    @Test
    void aConditionPastTheLimitsIsRefused() {
        Criterion deep = field("a").isNull();
        Criterion wide = deep;
        for (int i = 0; i < 100_000; i++) {
            deep = deep.negate();
            wide = i < 60 ? new Criterion.And(List.of(wide, wide)) : wide;
        }
        for (Criterion tooMuch : List.of(deep, wide)) {
            assertThatThrownBy(() -> Query.of(Seq.<Row>of()).where(tooMuch)).hasMessageContaining("the limit of");
        }
        Criterion many = field("a").in(Seq.range(0, 200_000).toList());
        assertThat(Query.of(Seq.of(Row.of(Map.of("a", 199_999)))).where(many).count())
                .isOne();
    }

    @Test
    void aPlannerNamesItsIndexesOrShowsThemInItsSteps() {
        Criterion byUser = field("user").equalTo("ann");
        Planner<Row> planner =
                conditions -> new Planner.Plan<>(Seq.of(), List.of(conditions.contains(byUser) ? "look up" : "scan"));
        for (Planner<Row> each : List.of(planner, Planner.indexed(byUser::equals, planner))) {
            Query<Row> query = Query.planned(each, List.of()).tapSource(_ -> {}).where("age > 3 and user == 'ann'");
            assertThat(query.conditions()).containsExactly(new Criterion.Test("age", Relation.GREATER, 3L), byUser);
            assertThat(query.indexedConditions()).containsExactly(byUser);
        }
        assertThat(Query.planned(Planner.indexed(byUser::equals, planner), List.of())
                        .where(byUser)
                        .explain())
                .isEqualTo("source: look up\nindex: user == 'ann'\nfilter: user == 'ann'");
    }

    /** All that an implementation had to have before conditions were values. */
    private record TextOnly(Query<Row> rows) implements Query<Row> {
        @Override
        public Query<Row> where(String expression, Object... arguments) {
            return new TextOnly(rows.where(expression, arguments));
        }

        @Override
        public Query<Row> over(Seq<Row> others) {
            return new TextOnly(rows.over(others));
        }

        @Override
        public String explain() {
            return "its own";
        }

        @Override
        public List<String> fixedFields() {
            return List.of("n");
        }

        @Override
        public Source<Row> open() {
            return rows.open();
        }
    }

    @Test
    void aQueryThatKnowsOnlyTextTakesAConditionToo() {
        Seq<Row> numbers = Seq.range(0, 9).map(n -> Row.of(Map.of("n", n)));
        Query<Row> query = new TextOnly(Query.of(numbers))
                .where("n > 2")
                .where(field("n").lessThan(7))
                .where("n != 4");
        assertThat(query.map(row -> row.field("n")).toList()).containsExactly(3, 5, 6);
        assertThat(query.over(numbers.drop(5)).count()).isEqualTo(2);
        assertThat(query.explain()).isEqualTo("its own\nfilter: n < 7");
        assertThatThrownBy(() -> query.where(field("m").isNull())).hasMessageStartingWith("unknown field 'm'");
    }

    @Test
    void twoMinusSignsStartACommentOrAreRefused() {
        Query<Row> one = Query.of(Seq.of(Row.of(Map.of("n", 3, "s", "a -- b"))));
        for (String passing : List.of("n <= 3 -- TODO", "-- it's?\r\nn == 3 --x\n and s == 'a -- b' --", "n == 2--1")) {
            assertThat(one.where(passing).count()).as(passing).isOne();
        }
        assertThatThrownBy(() -> one.where("n <= 3--TODO")).hasMessageContaining("space before a comment");
    }

    @Test
    void aRowBecomesPlainValues() {
        Bytes stray = Bytes.of(new byte[] {'a', -1});
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("time", NOON);
        fields.put("none", null);
        fields.put("raw", stray);
        fields.put("list", List.of("b", stray));
        fields.put("map", Map.of(1, Row.of(Map.of("n", 2L))));
        assertThat(Row.of(fields).toMap())
                .hasToString("{time=2024-05-01T12:00:00Z, none=null, raw=a\uFFFD, raw_base64=Yf8=, list=[b, a\uFFFD],"
                        + " list_base64=[Yg==, Yf8=], map={1={n=2}}}")
                .containsEntry("time", NOON.toString());
    }

    @Test
    void printsInTheWordsOfTheLanguage() {
        Criterion built = Criterion.field("size")
                .greaterThan(5)
                .and(Criterion.field("name")
                        .like("*.log")
                        .or(Criterion.field("on").isNull())
                        .negate());
        assertThat(built).hasToString("size > 5 and not (name like '*.log' or on == null)");
        assertThat(Criterion.parse("len(name) > 3")).hasToString("len(name) > 3");
    }
}
