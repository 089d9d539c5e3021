package dev.spelunk.fun;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Criterion.Relation;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Queries as people type them: what works, what is refused, and what is doubted. */
class QueryFormsTest {
    private record File(String name, long size, Instant modified, Optional<String> owner, Set<DayOfWeek> days) {}

    private static final RowFields<File> FIELDS = new RowFields<File>()
            .with(RowField.text("name"), File::name)
            .with(RowField.number("size"), File::size)
            .with(RowField.time("modified"), File::modified)
            .with(RowField.text("owner"), File::owner)
            .with(RowField.oneOf("days", DayOfWeek.class).repeated(), File::days);
    private static final Seq<Row> ROWS = Seq.of(
                    new File("a.log", 10 << 10, ago(1), Optional.of("ann"), Set.of(DayOfWeek.MONDAY)),
                    new File("B.LOG", 2 << 20, ago(3), Optional.empty(), Set.of()),
                    new File("c.txt", 1 << 30, ago(200), Optional.of("bob"), Set.of(DayOfWeek.FRIDAY)))
            .map(FIELDS::row);
    private static final Query<Row> FILES = Query.of(ROWS, FIELDS);

    private static Instant ago(int hours) {
        return Instant.now().minus(Duration.ofHours(hours));
    }

    private static String initials(Query<Row> query) {
        return String.join(
                "",
                query.map(row -> row.field("name").toString().substring(0, 1)).toList());
    }

    private static List<Criterion> handedDown(String expression) {
        List<Criterion> seen = new ArrayList<>();
        Planner<Row> planner = conditions -> {
            seen.addAll(conditions);
            return new Planner.Plan<>(ROWS, List.of());
        };
        Query.planned(planner, FIELDS).where(expression).toList();
        return seen;
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '#', textBlock = """
            name = 'a.log'; a
            name <> 'a.log'; Bc
            name in ('a.log', 'c.txt'); ac
            name not in ('a.log'); Bc
            name in (); ##
            owner is null; B
            owner IS NOT NULL and size > 1k; ac
            size between 10K and 2M; aB
            size not between 10K and 2M or name = 'a.log'; ac
            size == 1GiB; c
            size == 0.5 * 4M; B
            size > 1.5M; Bc
            name ilike '*.log'; aB
            name not ilike ['A*', 'b*']; c
            name ilike '[a-b].L[!x]G'; aB
            modified > now() - 2h; a
            modified between now() - 7d and now() - 90s - 1h; B
            now() - modified > 2 * 90min + 1h; c
            modified + 1w < now(); c
            abs(modified - now()) < 2h; a
            modified > '2020-01-01' + 1d; aBc
            days == 'Monday'; a
            1 == 1; aBc
            1 and size<1M; a
            size>1and size<10241or false; a
            """)
    void worksWithoutAWarning(String expression, String expected) {
        assertThat(initials(FILES.where(expression))).isEqualTo(expected);
        assertThat(FILES.where(expression).warnings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '#', textBlock = """
            name == 'a.log' or 'b.txt'; name in ('a.log', 'b.txt')
            name like '*.a' or '*.b'; name like '*.b'
            size == 0 or 1; size in (0, 1)
            not 'a.log'; is a value, not a test
            'a.log'; is a value, not a test
            name || '.x' == 'a.log.x'; name + '.x'
            modified > 2024-01-02; '2024-01-02'
            "name" == 'a.log'; write name without them
            lower("name") like 'a*'; write name without them
            name in 'a.log,b.txt'; in ('a.log', 'b.txt')
            len(name) > 'abc'; cannot compare a number with 'abc'
            now() - 3600 < modified; now() - 90s
            size > '1M'; write 1M without quotes
            modified > 'yesterday'; time
            name =~ 'a'; matches
            1 < size < 5; between
            .size > 1; bare name
            size > 1 order by size; --sort
            select * from files; just the condition
            size > 10 K; without a space
            size > 10m; min for minutes
            size > 10MB; MiB
            size > 99999999P; too large
            modified > 2024-01-02T10:00; in quotes
            name like *.log; in quotes
            name is 'a'; ==
            (size between 1 and 2) between 1 and 2; cannot hold another
            """)
    void isRefusedWithTheLikelyFormWhateverIsKnownOfTheFields(String expression, String hint) {
        for (Query<Row> query : List.of(FILES, Query.of(ROWS), Query.of(ROWS, FIELDS.names()))) {
            assertThatThrownBy(() -> query.where(expression))
                    .isInstanceOf(ExpressionException.class)
                    .hasMessageContaining(hint)
                    .hasMessageContaining("column");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '#', textBlock = """
            name.length > 2; len(name)
            name[0] == 'a'; no list
            'name' == 'a.log'; write name without them
            size + 1 == '1M'; cannot compare a number with '1M'
            modified > 2h; now() - 2h
            modified > size * 2; cannot compare a time with a number
            modified > 2024 - 1; holds a time
            now() - modified > 3600; give the number a unit
            name == true; cannot compare text with true
            name == 046d; put text in quotes
            name in ('a', true); cannot compare
            (size > 1) > (size > 2); no order
            days == 'funday'; one of monday
            """)
    void isRefusedByTheFieldsTypes(String expression, String hint) {
        assertThatThrownBy(() -> FILES.where(expression))
                .isInstanceOf(ExpressionException.class)
                .hasMessageContaining(hint);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '#', textBlock = """
            name like '%.log'; '*.log'; ##
            name not like '%.log'; '*.log'; aBc
            name ilike '%.log'; '*.log'; ##
            name == '*.log'; name like '*.log'; ##
            name != '*.log'; name not like '*.log'; aBc
            name like '*.{log,txt}'; ['*.log', '*.txt']; ##
            name like '^a.*'; matches; ##
            modified == '2024-01-01'; midnight; ##
            'log' in name; contains; ##
            name == 'a.log' or owner; not empty; ac
            name == 10K; put text in quotes; ##
            """)
    void isAnsweredWithAWarning(String expression, String hint, String expected) {
        Query<Row> query = FILES.where(expression).where("size > 0");
        assertThat(query.warnings()).singleElement().asString().contains(hint);
        assertThat(query.over(ROWS).warnings()).isEqualTo(query.warnings());
        assertThat(initials(query)).isEqualTo(expected);
    }

    @Test
    void theFormsThatHintsShowWork() {
        assertThat(initials(FILES.where("name like ['*.log', '*.txt']"))).isEqualTo("ac");
        Row noon = Row.of(Map.of("at", Instant.parse("2024-01-01T12:00:00Z")));
        assertThat(Query.of(Seq.of(noon), RowField.time("at"))
                        .where("at >= '2024-01-01T00:00Z' and at < '2024-01-01T00:00Z' + 1d")
                        .toList())
                .containsExactly(noon);
    }

    @Test
    void boundArgumentsAndLambdasAreNeverDoubted() {
        assertThat(FILES.where("name == ? or name like ?", "*.log", "%").warnings())
                .isEmpty();
        assertThat(initials(FILES.where("name == 'a.log' or ?", "yes"))).isEqualTo("aBc");
        assertThat(initials(FILES.where("name in (?)", List.of("a.log", "c.txt"))))
                .isEqualTo("ac");
        assertThat(initials(FILES.where("name in ?", "a.log,c.txt"))).isEmpty();
        assertThat(initials(FILES.where("? == 'name'", "name"))).isEqualTo("aBc");
        assertThat(Fn.lambda("|x| x == 1 or 'b'").call(2)).isEqualTo(true);
        assertThat(Fn.lambda("|x| 2024-01-02").call()).isEqualTo(2021L);
    }

    @ParameterizedTest
    @ValueSource(strings = {"is", "between", "ilike", "now"})
    void theNewWordsAreStillGoodNames(String name) {
        assertThat(Query.of(Seq.of(Row.of(Map.of(name, 1))))
                        .where(name + " == 1")
                        .count())
                .isEqualTo(1);
    }

    @Test
    void theNewFormsReachThePlannerAsPlainTests() {
        assertThat(handedDown("size between 1K and 2 * 1M and owner is not null and name ilike 'a*' and name in ('a')"))
                .containsExactly(
                        new Criterion.Test("size", Relation.AT_LEAST, 1024L),
                        new Criterion.Test("size", Relation.AT_MOST, 2L << 20),
                        new Criterion.Test("owner", Relation.NOT_EQUAL, null),
                        new Criterion.Test("name", Relation.LIKE, "[aA]*"),
                        new Criterion.Or(List.of(new Criterion.Test("name", Relation.EQUAL, "a"))));
        Instant before = ago(2);
        Criterion.Test since =
                (Criterion.Test) handedDown("modified > now() - 2h").getFirst();
        assertThat((Instant) since.value()).isBetween(before, ago(2));
    }

    @Test
    void nowIsTheStartOfEachRun() {
        List<Row> rows = new ArrayList<>();
        Query<Row> past = Query.of(Seq.from(rows), RowField.time("at")).where("at <= now()");
        assertThat(past.count()).isZero();
        rows.add(Row.of(Map.of("at", Instant.now())));
        assertThat(past.count()).isEqualTo(1);
    }

    @Test
    void ilikeIsLikeOnSomeCaseOfTheText() {
        Random random = new Random(15);
        String[] items = {"a", "B", "é", "*", "?", "[a-b]", "[A-]", "[]b]", "\\a", "\\*", "[[:upper:]]", "-", "]"};
        Fn like = Fn.lambda("|text, pattern| text like pattern");
        Fn ilike = Fn.lambda("|text, pattern| text ilike pattern");
        int matched = 0;
        for (int round = 0; round < 5000; round++) {
            String pattern = items[random.nextInt(items.length)] + items[random.nextInt(items.length)];
            String first = "" + "aAbBcÉ*-]".charAt(random.nextInt(9));
            String second = "" + "aAbBcÉ*-]".charAt(random.nextInt(9));
            boolean expected = cases(first).stream()
                    .anyMatch(a -> cases(second).stream()
                            .anyMatch(b -> like.call(a + b, pattern).equals(true)));
            assertThat(ilike.call(first + second, pattern))
                    .as(first + second + " " + pattern)
                    .isEqualTo(expected);
            matched += expected ? 1 : 0;
        }
        assertThat(matched).isGreaterThan(300);
    }

    private static List<String> cases(String letter) {
        return List.of(letter.toLowerCase(Locale.ROOT), letter.toUpperCase(Locale.ROOT));
    }

    @Test
    void fieldsAndTheirTypesCanBeRead() {
        assertThat(FILES.where("size > 1").fields())
                .hasToString("[name: text, size: number, modified: time, owner: text, days: list of text]");
        assertThat(FILES.fields().getLast().choices()).startsWith("monday");
        assertThat(FILES.fixedFields()).isEqualTo(ROWS.first().orElseThrow().fieldNames());
        assertThat(Query.of(ROWS, List.of("a")).fields()).containsExactly(RowField.any("a"));
        assertThatThrownBy(() -> FIELDS.with(RowField.any("size"), File::size)).hasMessageContaining("'size' already");
    }

    @Test
    @SuppressWarnings("JavaUtilDate")
    void aRowMayHoldAnyKindOfTime() {
        Seq<Object> times =
                Seq.of(LocalDate.of(2024, 5, 1), LocalDateTime.of(2024, 5, 1, 12, 0), new Date(1_714_560_000_000L));
        RowFields<Object> fields = new RowFields<>().with(RowField.time("day"), time -> time);
        for (Seq<Row> rows : List.of(times.map(fields::row), times.map(time -> Row.of(Map.of("day", time))))) {
            assertThat(Query.of(rows, fields)
                            .where("day > '2024-04-29' and day < ?", LocalDate.of(2024, 5, 3))
                            .count())
                    .isEqualTo(3);
        }
    }
}
