package dev.spelunk.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Planner;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.internal.query.Schema;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.event.EventFd;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DatabaseTest {
    private static final RowFields<Long> NUMBER = new RowFields<Long>()
            .with(RowField.number("n"), n -> n)
            .with(RowField.text("word"), n -> "w" + n)
            .with(RowField.text("broken"), _ -> {
                throw new ArithmeticException("broken");
            });

    private final Database database = Database.open();
    private final AtomicInteger opened = new AtomicInteger();
    private final AtomicInteger closed = new AtomicInteger();
    private final AtomicLong read = new AtomicLong();

    @AfterEach
    void everySourceIsClosed() {
        assertThat(closed).hasValue(opened.get());
        database.close();
    }

    private Seq<Row> counted(long count) {
        return Seq.<AtomicLong, Row>using(
                () -> {
                    opened.incrementAndGet();
                    return new AtomicLong();
                },
                next -> {
                    read.incrementAndGet();
                    return next.get() < count ? NUMBER.row(next.getAndIncrement()) : null;
                },
                _ -> closed.incrementAndGet());
    }

    private void numbers(String name, long count) {
        database.table(name, Query.of(counted(count), NUMBER));
    }

    private List<@Nullable Object> one(String statement, @Nullable Object... arguments) {
        List<Row> rows = database.query(statement, arguments).toList();
        assertThat(rows).hasSize(1);
        return rows.getFirst().fieldNames().stream().map(rows.getFirst()::field).toList();
    }

    @Test
    void nothingIsReadUntilItIsPulledAndStoppingClosesTheSource() {
        numbers("endless", Long.MAX_VALUE);
        Query<Row> words = database.query("select word from endless");
        assertThat(opened).hasValue(0);
        assertThat(words.take(2).map(row -> row.field("word")).toList()).containsExactly("w0", "w1");
        assertThat(read).hasValue(2);
        assertThat(words.fixedFields()).containsExactly("word");
    }

    @Test
    void valuesComeBackAsTheyWereBound() {
        Bytes odd = Bytes.of(new byte[] {0, -1});
        String large = "é".repeat(10_000);
        assertThat(one("select ?, ?, ?, ?, ?, ?, ?, ?", 7, 2.5, "'; --\0x", odd, null, true, "", new byte[0]))
                .containsExactly(7L, 2.5, "'; --\0x", odd, null, 1L, "", Bytes.of(""));
        database.table("t", Query.of(Seq.of(Row.of(Map.of("a", large, "b", odd, "c", "")))));
        assertThat(one("select a, b, typeof(b), c from t")).containsExactly(large, odd, "blob", "");
        assertThatThrownBy(() -> database.query("select ?")).hasMessage("the statement takes 1 arguments, not 0");
        assertThatThrownBy(() -> database.query("select ?", this)).hasMessageContaining("DatabaseTest");
    }

    @Test
    void timesListsAndMapsWorkWithSqlitesFunctions() {
        Instant time = Instant.parse("2024-05-01T10:00:00.25Z");
        Row row = Row.of(Map.of("t", time, "tags", List.of("a\"\n", 2L), "map", Map.of("k", true)));
        database.table("t", Query.of(Seq.of(row), RowField.time("t"), RowField.any("tags"), RowField.any("map")));
        assertThat(one("select t, datetime(t, '+1 day'), json_extract(tags, '$[0]'), map from t where t = ?", time))
                .containsExactly("2024-05-01 10:00:00.250", "2024-05-02 10:00:00", "a\"\n", "{\"k\":true}");
    }

    @Test
    void constraintsGoToThePlanner() {
        List<Criterion> seen = new ArrayList<>();
        database.table(
                "t",
                Query.planned(
                        conditions -> {
                            seen.addAll(conditions);
                            return new Planner.Plan<>(counted(20), List.of());
                        },
                        NUMBER));
        assertThat(one("select count(*) from t where n <= ? and word like 'W1%' and n in (1, 11, 12)", 11))
                .containsExactly(2L);
        assertThat(seen)
                .contains(
                        new Criterion.Test("n", Criterion.Relation.AT_MOST, 11L),
                        new Criterion.Test("word", Criterion.Relation.LIKE, "[Ww]1*"))
                .hasAtLeastOneElementOfType(Criterion.Or.class);
        assertThat(opened).hasValue(1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a join b using (n)",
                "a left join b on b.word = a.word",
                "a right join b using (n)",
                "a join b on b.n >= a.n and b.n < a.n + 1",
                "a join b on b.n = a.n or b.word = a.word",
                "a where exists (select 1 from b where b.n = a.n)"
            })
    void aJoinReadsASourceAtMostTwice(String from) {
        numbers("a", 300);
        numbers("b", 300);
        assertThat(one("select count(*) from " + from)).containsExactly(300L);
        assertThat(opened).hasValueBetween(2, 3);
    }

    @Test
    void aSourceWithAnIndexIsAskedForWhatASmallJoinNeeds() {
        database.table(
                "endless",
                Query.planned(
                        conditions -> conditions.size() == 1
                                        && conditions.getFirst() instanceof Criterion.Test(var _, var _, Long n)
                                ? new Planner.Plan<>(Seq.of(NUMBER.row(n)), List.of("look up"))
                                : new Planner.Plan<>(
                                        Seq.defer(() -> {
                                            throw new AssertionError("read whole");
                                        }),
                                        List.of("read all")),
                        NUMBER));
        numbers("few", 3);
        assertThat(one("select group_concat(endless.word) from few cross join endless using (n)"))
                .containsExactly("w0,w1,w2");
    }

    @Test
    void aTableTakesArgumentsAlsoFromAnother() {
        database.table(
                "upto", List.of("last"), NUMBER::list, given -> Query.of(counted((Long) given.getFirst()), NUMBER));
        assertThat(one("select count(*), max(b.last) from upto(?) a, upto(a.n) b", 4))
                .containsExactly(6L, 3L);
        assertThat(one("select count(*) from upto(null)")).containsExactly(0L);
        assertThat(database.query("select * from upto(1)").fixedFields()).containsExactly("n", "word", "broken");
        assertThatThrownBy(() -> database.query("select n from upto")).hasMessageEndingWith("write upto(last)");
    }

    @Test
    void aTableIsMadeOnlyIfItIsNamed() {
        AtomicInteger made = new AtomicInteger();
        database.table("lazy", () -> Query.of(counted(made.incrementAndGet()), NUMBER));
        assertThat(one("select 'lazy' as lazy")).containsExactly("lazy");
        assertThat(made).hasValue(0);
        assertThat(one("select count(*) from lazy"))
                .isEqualTo(one("select count(*) from LAZY"))
                .containsExactly(1L);
    }

    @Test
    void undeclaredFieldsAreReachedAndSlipsAreNot() {
        Row row = Row.of(Map.of("MESSAGE", "hi", "MINE", "USB", "MESSAGES", "x", "attr", Map.of("size", 8L)));
        database.table(
                "log",
                Schema.open(List.of(RowField.text("MESSAGE"), RowField.any("attr")))
                        .query(Seq.of(row)));
        assertThat(one("select log.MINE, `MESSAGES`, \"attr.size\", OTHER from log where MINE = 'USB'"))
                .isEqualTo(Arrays.asList("USB", "x", 8L, null));
        for (String slip : List.of("MESAGE", "mine", "MINE = USB", "\"USB\" = MINE")) {
            assertThatThrownBy(() -> database.query("select " + slip + " from log"))
                    .hasMessageStartingWith("no such column");
        }
        database.table("bare", Query.of(Seq.of(Row.of(Map.of("a", 1L)))));
        assertThat(one("select *, a + 1 from bare")).containsExactly(1L, 2L);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            select 'é', wrod from numbers      | no such column 'wrod' at column 13; the nearest is word
            select n\\nfrom nubers             | no such table 'nubers' at line 2, column 6; the nearest is numbers
            select n from numbers where "w0"   | no such column 'w0' at column 29; the nearest is n; text goes in single quotes
            select n, from numbers             | near "from": syntax error at column 11
            select n from                      | incomplete input at column 14
            select 1; select 2                 | only one statement is allowed, and a second starts at column 11
            /* nothing */                      | the statement is empty
            select 'a' regexp '('              | regexp: bad regular expression: Unclosed group
            select abs(-9223372036854775808)   | integer overflow
            """)
    void anErrorNamesItsPlace(String statement, String message) {
        numbers("numbers", 1);
        assertThatThrownBy(() -> database.query(statement.replace("\\n", "\n")).toList())
                .isInstanceOf(SqlException.class)
                .hasMessage(message);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "attach '%s' as x",
                "vacuum into '%s'",
                "/* select */ pragma temp_store_directory = '%s'",
                "select 1; attach '%s' as x",
                "create table x as select '%s'",
                "with x as (select '%s') delete from t",
                "with x as (select '%s') insert into sqlite_master values (1, 2, 3, 4, 5)",
                "select load_extension('%s')",
                "select fts3_tokenizer('simple') || '%s'"
            })
    void itOnlyReads(String statement, @TempDir Path folder) {
        numbers("t", 1);
        assertThatThrownBy(() ->
                        database.query(statement.replace("%s", folder + "/new")).toList())
                .isInstanceOf(SqlException.class);
        assertThat(folder).isEmptyDirectory();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            n <= 'err'                                             | n holds numbers
            t > '2022-10-24T04:00'                                 | put datetime() around the time at column 27
            t >= 1700000000                                        | put datetime()
            t.day in ('monday', 'FRIDAY')                          | is one of monday,
            day not like '*day'                                    | like takes %
            n = '3' and t > '2022-10-24 04:00' and day like 'm%'   |
            t > strftime('%s', 'now') - 3600                       | put datetime() around the number
            strftime('%s', 'now') < t.t                            | put datetime() around the number
            t not between '2024' and (select max(n) from t)        | put datetime() around the number
            (select min(t) first from t) < julianday('now') - 1    | put datetime() around the number
            n in (select 1 from (select t as at from t) where at > n) | put datetime() around the number
            strftime('%s', 'now') - t > 60                         | only its year
            cast(t as integer) > 5                                 | only its year
            strftime('%s', t) > strftime('%s', 'now') - 5          | cast(strftime(
            t > datetime('now', 'localtime')                       | with a local one
            date(t, 'unixepoch') = '2024-01-01'                    | makes it NULL
            mode & 2                                               | take the bits from permissions
            2048 & (t.mode)                                        | take the bits from permissions
            permissions & 04000                                    | no octal numbers
            permissions = 644                                      | no octal numbers
            permissions & 2048 and mode = 644 and permissions = 420 and mode % 10 > 5 |
            +t > datetime('now', 'localtime', 'start of day', 'utc') and julianday(t) - 1 > n and strftime('%s', t) > n |
            t > datetime('now', '-1 day') and ifnull(n, 'x') = 'x' |
            """)
    void aConstantThatIsHardlyMeantGetsAWarning(String condition, @Nullable String warning) {
        database.table(
                "t",
                Query.of(
                        Seq.<Row>of(),
                        RowField.number("n"),
                        RowField.time("t"),
                        RowField.number("mode"),
                        RowField.number("permissions"),
                        RowField.oneOf("day", DayOfWeek.class)));
        assertThat(database.query("select n from t where " + condition).warnings())
                .hasSize(warning == null ? 0 : 1)
                .allMatch(line -> line.contains(String.valueOf(warning)));
    }

    @Test
    void aTimeAgainstABoundNumberGetsAWarning() {
        database.table("t", Query.of(Seq.<Row>of(), RowField.time("t")));
        assertThat(database.query("select ? from t where t > ?", "a", 1_700_000_000)
                        .warnings())
                .hasSize(1);
        assertThat(database.query("select ? from t where t > ?", 1, Instant.EPOCH)
                        .warnings())
                .isEmpty();
    }

    @Test
    void timesInUtcComeAsInstantsOnRequest() {
        Instant time = Instant.parse("2024-05-01T10:00:00Z");
        Row row = Row.of(Map.of("t", time, "text", "2024-05-01 10:00:00"));
        database.table("t", Query.of(Seq.of(row), RowField.time("t"), RowField.text("text")));
        Query<Row> result = database.queryWithInstants("""
                with r(renamed, text) as (select * from t)
                select renamed, (select min(t) from t), (select max(t) from t) last, datetime(text) as parsed,
                    text, datetime(renamed, 'localtime') as local, date(renamed) day from r""");
        Row first = result.where("last == ?", time).first().orElseThrow();
        assertThat(first.fieldNames())
                .filteredOn(name -> time.equals(first.field(name)))
                .containsExactly("renamed", "(select min(t) from t)", "last", "parsed");
        assertThat(first.field("local")).isInstanceOf(String.class);
    }

    @Test
    void aCostlyFieldIsReadOnlyIfItIsNamed() {
        RowFields<Long> fields = new RowFields<Long>()
                .with(RowField.number("slow").costly(), _ -> read.incrementAndGet())
                .with(RowField.number("n"), n -> n);
        database.table(
                "t",
                List.of("last"),
                fields::list,
                given -> Query.of(Seq.of(fields.row((Long) given.getFirst())), fields));
        assertThat(one("select * from t(7)")).containsExactly(7L);
        assertThat(fields.row(7L).toMap()).containsOnlyKeys("n");
        assertThat(one("select slow from t(7)")).containsExactly(1L);
    }

    /** Any plan with two tables side by side that nothing links would read their rows without end. */
    @Test
    void manyTablesAreJoinedAlongTheirEqualities() {
        List<String> from = new ArrayList<>();
        List<String> where = new ArrayList<>(List.of("t0.word = 'w1'"));
        for (int i = 0; i < 48; i++) {
            numbers("t" + i, 10);
            from.add("t" + i);
            where.add("t" + i + ".n = t" + Math.max(0, i - 1) + ".n + 0");
        }
        for (int seed = 0; seed < 4; seed++) {
            Collections.shuffle(from, new Random(seed));
            Collections.shuffle(where, new Random(seed));
            String statement =
                    "select count(*) from " + String.join(", ", from) + " where " + String.join(" and ", where);
            assertThat(database.query(statement).explain().lines().filter(line -> line.contains("SCAN")))
                    .map(line -> Integer.parseInt(line.replaceAll("\\D", "")))
                    .hasSize(48)
                    .isSorted();
            assertThat(one(statement)).containsExactly(1L);
        }
    }

    @Test
    void anOrAcrossColumnsStillStreams() {
        numbers("endless", Long.MAX_VALUE);
        assertThat(one("select n from endless where n = 3 or word = 'w5' limit 1"))
                .containsExactly(3L);
        assertThat(read).hasValue(4);
    }

    @Test
    void aListIsBoundOnlyAsJson() {
        assertThatThrownBy(() -> database.query("select 1 in (?)", List.of(1))).hasMessageContaining("json_each(?)");
        assertThat(one("select 1 in (select value from json_each(?))", List.of(1)))
                .containsExactly(1L);
    }

    @Test
    void whatASourceThrowsComesOutAsItIs() {
        numbers("t", 3);
        assertThatThrownBy(() -> one("select broken from t")).isInstanceOf(ArithmeticException.class);
        database.table("deep", Query.of(Seq.<Row>defer(this::recurse), NUMBER));
        assertThatThrownBy(() -> one("select count(*) from t, deep")).isInstanceOf(StackOverflowError.class);
        database.table(
                "stuck",
                Query.of(
                        Seq.<Long, Row>using(() -> 1L, NUMBER::row, _ -> Math.divideExact(1, read.get() * 0)), NUMBER));
        assertThatThrownBy(() -> one("select n from stuck limit 1")).isInstanceOf(ArithmeticException.class);
        database.table(
                "self",
                Query.of(
                        Seq.<Row>defer(
                                () -> database.query("select n from self").toList()),
                        NUMBER));
        assertThatThrownBy(() -> one("select n from self")).hasMessageContaining("nest at most");
    }

    private List<Row> recurse() {
        return read.get() < 0 ? List.of() : List.copyOf(recurse());
    }

    @Test
    void theDeepestStatementsFitASmallStack() {
        Command.inside(DatabaseTest.class, "deepStatements").succeed();
    }

    static void deepStatements() {
        StringBuilder chain = new StringBuilder("with t0 as (select 1 as n)");
        for (int i = 1; i < 99; i++) {
            chain.append(", t%d as (select n from t%d group by n)".formatted(i, i - 1));
        }
        try (Database small = Database.open()) {
            Runnable all = () -> {
                assertThat(small.query(chain + " select n" + " + 1".repeat(90) + " from t98")
                                .count())
                        .isOne();
                assertThat(small.query("select ? like ?", "a".repeat(499), "%a".repeat(499))
                                .count())
                        .isOne();
                assertThatThrownBy(() -> small.query("select 1" + " + 1".repeat(300)))
                        .hasMessageContaining("200");
                assertThatThrownBy(() -> small.query("select 1" + " union select 1".repeat(100)))
                        .hasMessageContaining("100");
                assertThatThrownBy(() -> small.query("select 'a' like ?", "%a".repeat(9999))
                                .count())
                        .hasMessageContaining("complex");
            };
            CompletableFuture.runAsync(all, Thread.ofPlatform().stackSize(256 << 10)::start)
                    .join();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "with recursive r(i) as (select n from one union all select i + 1 from r) select count(*) from r",
                "select word from endless where n = -1",
                "select n from waiting"
            })
    void anInterruptOrACloseEndsALongStatement(String statement) throws InterruptedException {
        try (EventFd never = EventFd.open()) {
            numbers("one", 1);
            numbers("endless", Long.MAX_VALUE);
            database.table(
                    "waiting",
                    Query.of(counted(1).flatMap(_ -> never.counts().seq()).map(NUMBER::row), NUMBER));
            for (boolean byInterrupt : List.of(true, false)) {
                read.set(0);
                AtomicBoolean interrupted = new AtomicBoolean();
                CompletableFuture<Throwable> outcome = new CompletableFuture<>();
                Thread runner = Thread.ofPlatform().start(() -> {
                    try {
                        database.query(statement).toList();
                    } catch (RuntimeException thrown) {
                        interrupted.set(Thread.currentThread().isInterrupted());
                        outcome.complete(thrown);
                    }
                });
                Rig.eventually("it runs", () -> read.get() > 0);
                Runnable end = byInterrupt ? runner::interrupt : database::close;
                end.run();
                runner.join();
                assertThat(outcome.getNow(null))
                        .isInstanceOf(byInterrupt ? ErrnoException.class : IllegalStateException.class);
                assertThat(interrupted.get()).isEqualTo(byInterrupt);
            }
        }
    }

    @Test
    void aCloseFromASourceOrUnderAnIteratorReleasesAll() {
        numbers("t", 9);
        var abandoned = database.query("select n from t").iterator();
        abandoned.next();
        database.table("closing", Query.of(counted(9).tap(_ -> database.close()), NUMBER));
        assertThatThrownBy(() -> one("select count(*) from closing")).hasMessage("the database is closed");
        assertThatThrownBy(abandoned::next).hasMessage("the database is closed");
    }

    @Test
    void aRunOutlivesCollections() {
        database.table(
                "t",
                Query.of(
                        counted(2000).tap(_ -> {
                            if (read.get() % 400 == 0) {
                                System.gc();
                            }
                        }),
                        NUMBER));
        assertThat(one("select count(distinct word || zeroblob(4000)), max(word) from t"))
                .containsExactly(2000L, "w999");
    }

    @Test
    void threadsShareADatabaseAndResultsAreTables() {
        numbers("t", 100);
        database.table("sums", database.query("select n % 2 as odd, sum(n), n = 1 from t group by 1"));
        assertThat(IntStream.range(0, 50).parallel().mapToObj(_ -> one("select `sum(n)` from sums where odd")))
                .containsOnly(List.of(2500L));
    }

    @Test
    void aMissingLibraryNamesItsPackage() {
        assertThat(Command.inside(Opener.class, "open")
                        .withoutLibrary("libsqlite3.so.0")
                        .run()
                        .err())
                .contains("libsqlite3-0");
    }

    static final class Opener {
        static void open() {
            Database.open().close();
        }

        private Opener() {}
    }
}
