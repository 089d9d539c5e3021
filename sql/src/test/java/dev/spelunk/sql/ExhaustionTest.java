package dev.spelunk.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.process.Rlimit;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import dev.spelunk.sql.raw.Sqlite;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What runs out costs one statement. Each case that could end the JVM has one of its own. */
class ExhaustionTest {
    private static Object @Nullable [] ballast;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "heapInACallback",
                "endOfTheStack",
                "manyArguments",
                "deepStatements",
                "growingStatements",
                "noDescriptor"
            })
    void theJvmSurvives(String scenario) {
        Command.inside(ExhaustionTest.class, scenario)
                .env("JAVA_TOOL_OPTIONS", "-Xmx40m")
                .succeed();
    }

    private static Query<Row> numbers(Seq<Integer> all) {
        return Query.of(all.map(n -> Row.of(Map.of("n", n))), RowField.number("n"));
    }

    private static @Nullable Object one(Database database, String statement) {
        Row row = database.query(statement).first().orElseThrow();
        return row.field(row.fieldNames().getFirst());
    }

    private static void fillTheHeap() {
        for (int size = 1 << 16; size > 0; size /= 8) {
            try {
                while (true) {
                    Object[] link = new Object[size];
                    link[0] = ballast;
                    ballast = link;
                }
            } catch (OutOfMemoryError full) {
                // A smaller one may still fit.
            }
        }
    }

    /** The JDK rewrites a method handle on its 128th call, so the heap runs out around that row too. */
    static void heapInACallback() {
        try (Database database = Database.open()) {
            for (int last : List.of(120, 1, 2, 3, 4, 500)) {
                database.table("t", numbers(Seq.range(0, 1000).tap(n -> {
                    if (n == last) {
                        fillTheHeap();
                    }
                })));
                Throwable thrown = null;
                try {
                    one(database, "select sum(n) from t where n + 0 regexp '.'");
                } catch (OutOfMemoryError full) {
                    thrown = full;
                }
                ballast = null;
                assertThat(thrown).isNotNull();
                assertThat(one(database.table("t", numbers(Seq.range(0, 5))), "select sum(n) from t"))
                        .isEqualTo(10L);
            }
        }
    }

    static void endOfTheStack() {
        try (Database database = Database.open().table("t", numbers(Seq.range(0, 3)))) {
            Query<Row> all = database.query("select n from t");
            // Once as the interpreter's frames have it, and once as compiled code's.
            for (int rehearsals : List.of(1, 300)) {
                for (int i = 0; i < rehearsals; i++) {
                    assertThat(all.count()).isEqualTo(3);
                }
                assertThat(whileUnwinding(all)).isEqualTo(3);
            }
            Iterator<Row> started = all.iterator();
            started.next();
            whileUnwinding(Seq.of(1).map(_ -> all.first().orElseThrow()));
            assertThat(started.next().field("n")).isEqualTo(1L);
        }
    }

    @SuppressWarnings("InfiniteRecursion")
    private static long whileUnwinding(Seq<Row> rows) {
        try {
            return whileUnwinding(rows);
        } catch (StackOverflowError tooDeep) {
            return rows.count();
        }
    }

    static void manyArguments() {
        try (Database database = Database.open()) {
            database.table("t", numbers(Seq.range(0, 40_000)));
            database.table("f", List.of("x"), () -> List.of(RowField.number("n")), _ -> {
                byte[] heldByTheSource = new byte[1000];
                return numbers(Seq.of(1).map(n -> n + heldByTheSource[0]));
            });
            assertThat(one(database, "select sum(f.n) from t, f(t.n)")).isEqualTo(40_000L);
            assertThat(one(database, "select sum(f.n) from t, f(t.n % 1500)")).isEqualTo(40_000L);
        }
    }

    static void deepStatements() {
        try (Database database = Database.open()) {
            Runnable all = () -> {
                // Newer SQLites refuse these themselves.
                for (String deep : List.of("select 1" + " collate binary".repeat(9000), nestedFrom(900))) {
                    assertThat(catchThrowable(() -> one(database, deep)))
                            .satisfiesAnyOf(
                                    thrown -> assertThat(thrown).isNull(),
                                    thrown -> assertThat(thrown).isInstanceOf(SqlException.class));
                }
                assertThatThrownBy(() -> database.query("select 1" + " collate binary".repeat(60_000)))
                        .hasMessageContaining("20000 words");
                assertThatThrownBy(() -> database.query(nestedFrom(20_000))).hasMessageContaining("1000 deep");
                assertThat(one(database, "select 7 in (" + "1, ".repeat(25_000) + "7)"))
                        .isEqualTo(1L);
            };
            CompletableFuture.runAsync(all, Thread.ofPlatform().stackSize(256 << 10)::start)
                    .join();
        }
    }

    private static String nestedFrom(int depth) {
        return "with t as (select 1 a) select 1 from " + "(t, ".repeat(depth) + "t" + ")".repeat(depth);
    }

    /** Each level doubles the first, and multiplies the second by ten. A statement beside them is not harmed. */
    static void growingStatements() {
        StringBuilder tables = new StringBuilder("with c0 as (select 1 n)");
        String columns = "select n from t";
        for (int i = 1; i <= 15; i++) {
            tables.append(", c%d as (select n from c%d union all select n from c%<d)".formatted(i, i - 1));
        }
        for (int i = 0; i < 9; i++) {
            columns = "select n" + " + n".repeat(9) + " as n from (" + columns + ")";
        }
        try (Database database = Database.open().table("t", numbers(Seq.range(0, 200)))) {
            AtomicBoolean done = new AtomicBoolean();
            CompletableFuture<Void> beside = CompletableFuture.runAsync(
                    () -> {
                        while (!done.get()) {
                            assertThat(one(database, "select count(distinct hex(randomblob(5000))) from t"))
                                    .isEqualTo(200L);
                        }
                    },
                    Thread.ofPlatform().daemon()::start);
            for (String growing : List.of(tables + " select n from c15", columns)) {
                assertThatThrownBy(() -> database.query(growing))
                        .isInstanceOf(SqlException.class)
                        .hasMessageContaining("16 MiB");
                Thread.currentThread().interrupt();
                assertThatThrownBy(() -> database.query(growing)).hasMessageContaining("EINTR");
                assertThat(Thread.interrupted()).isTrue();
            }
            done.set(true);
            beside.join();
        }
        assertThat(Sqlite.sqlite3_hard_heap_limit64(-1)).isZero();
        assertThat(Sqlite.sqlite3_memory_used()).isLessThan(1 << 20);
    }

    static void noDescriptor() throws IOException {
        Rig.loadClassesBeside(Database.class, ExhaustionTest.class);
        assertThatThrownBy(() -> Fd.duplicate(-1)).hasMessageContaining("EBADF");
        Rlimit.OPEN_FILES.set(new Rlimit.Bounds(200, 200));
        List<Fd> held = new ArrayList<>();
        Throwable full =
                catchThrowable(() -> Seq.generate(() -> Fd.duplicate(0)).forEach(held::add));
        Throwable refusal = catchThrowable(Database::open);
        held.forEach(Fd::close);
        assertThat(full).hasMessageContaining("EMFILE");
        assertThat(refusal)
                .isInstanceOf(ErrnoException.class)
                .hasMessageContaining("EMFILE")
                .hasMessageNotContaining("install");
        try (Database database = Database.open()) {
            assertThat(one(database, "select 1")).isEqualTo(1L);
        }
    }

    @Test
    void aTableIsMadeOnTheCallersThread() {
        List<Thread> makers = new ArrayList<>();
        try (Database database = Database.open()) {
            for (String name : List.of("a", "b")) {
                database.table(name, () -> {
                    makers.add(Thread.currentThread());
                    return numbers(Seq.of(1));
                });
            }
            assertThat(one(database, "select name from a, pragma_table_info('b')"))
                    .isEqualTo("n");
        }
        assertThat(makers).containsExactly(Thread.currentThread(), Thread.currentThread());
    }

    @Test
    void aCloseKeepsAnInterruptFromElsewhere() throws InterruptedException {
        AtomicInteger stage = new AtomicInteger();
        AtomicReference<Throwable> outcome = new AtomicReference<>();
        AtomicBoolean kept = new AtomicBoolean();
        Database database = Database.open().table("t", numbers(Seq.generate(() -> {
            for (stage.compareAndSet(0, 1); stage.get() < 2; ) {
                Thread.onSpinWait();
            }
            return 1;
        })));
        Thread worker = Thread.ofPlatform().daemon().start(() -> {
            outcome.set(catchThrowable(() -> one(database, "select sum(n) from t")));
            kept.set(Thread.currentThread().isInterrupted());
        });
        Rig.eventually("the source is read", () -> stage.get() == 1);
        Thread closer = Thread.ofPlatform().start(database::close);
        Rig.eventually("the close has interrupted it", worker::isInterrupted);
        worker.interrupt();
        stage.set(2);
        worker.join();
        closer.join();
        assertThat(outcome.get()).hasMessage("the database is closed");
        assertThat(kept).isTrue();
    }
}
