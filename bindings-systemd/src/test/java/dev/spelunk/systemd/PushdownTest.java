package dev.spelunk.systemd;

import static dev.spelunk.systemd.Samples.second;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import dev.spelunk.rigs.Journals;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PushdownTest {
    private static final List<String> VALUES = List.of("1", "01", "2", "3.0", "+3", "10", "x", "y", "");
    private static final List<String> FIELDS = List.of("A", "B", "PRIORITY", "ABSENT");
    private static final List<String> RELATIONS = List.of("==", "==", "==", "!=", "<", "<=", ">", ">=");

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"1, 1, false, true", "2, 1, true, false", "3, 3, false, false", "4, 3, true, false", "5, 3, true, true"
    })
    void anyQueryEqualsPlainFiltering(long seed, int files, boolean clockStepsBack, boolean library) {
        Random random = new Random(seed);
        List<List<byte[]>> parts =
                Stream.<List<byte[]>>generate(ArrayList::new).limit(files).toList();
        long clock = 0;
        for (int i = 0; i < 200; i++) {
            clock = clockStepsBack && random.nextInt(30) == 0 ? random.nextInt(100) : clock + random.nextInt(2);
            List<Object> pairs = new ArrayList<>(List.of("MESSAGE=m" + i));
            for (int n = random.nextInt(6); n > 0; n--) {
                pairs.add(FIELDS.get(random.nextInt(3)) + "=" + pick(random, VALUES));
            }
            pick(random, parts).add(Journals.entry(clock * 1_000_000, i, 1, pairs.toArray()));
        }
        for (int i = 0; i < files; i++) {
            Journals.write(folder.resolve(i + ".journal"), parts.get(i));
        }
        try (Journal journal = library ? Samples.throughLibsystemd(folder) : Journal.openDirectory(folder)) {
            List<JournalEntry> all = journal.entries().toList();
            assertThat(all).hasSize(200);
            for (int round = 0; round < 200; round++) {
                String where = expression(random, 3);
                int at = random.nextInt(all.size());
                assertEqualsFiltering(journal.entries(), all, where);
                assertEqualsFiltering(journal.entriesBackwards(), all.reversed(), where);
                assertEqualsFiltering(journal.entries().after(all.get(at).cursor()), all.subList(at + 1, 200), where);
                assertEqualsFiltering(journal.entries().startAt(all.get(at).cursor()), all.subList(at, 200), where);
            }
        }
    }

    private static void assertEqualsFiltering(JournalQuery query, List<JournalEntry> rows, String where) {
        assertThat(Samples.messages(query.where(where)))
                .as(() -> query.where(where).explain())
                .isEqualTo(Samples.messages(Query.of(Seq.from(rows)).where(where)));
        Seq<JournalEntry> passing = Query.of(Seq.from(rows)).where(where);
        assertThat(query.where(where).countByValueBytes("A"))
                .as(where)
                .isEqualTo(passing.flatMap(entry -> Seq.from(entry.valueBytes("A")))
                        .countBy(value -> value));
        assertThat(query.where(where).countByTime(Duration.ofMinutes(1)))
                .as(where)
                .isEqualTo(passing.countBy(entry -> entry.time().truncatedTo(ChronoUnit.MINUTES)));
    }

    private static String expression(Random random, int depth) {
        String relation = pick(random, RELATIONS);
        return switch (random.nextInt(depth == 0 ? 6 : 13)) {
            case 0, 1 -> comparison(pick(random, FIELDS), relation, constant(random));
            case 2 -> pick(random, List.of("MESSAGE like 'm1*'", "MESSAGE matches '(?i)M2|7$'", "A contains '1'"));
            case 3 -> pick(random, FIELDS) + " in [" + constant(random) + ", " + constant(random) + "]";
            case 4 -> "time " + relation + " '" + second(random.nextInt(110)) + "'";
            case 5 -> (Journals.EPOCH + random.nextInt(110) * 1_000_000L) + " " + relation + " __REALTIME_TIMESTAMP";
            case 6 -> "not (" + expression(random, depth - 1) + ")";
            case 7, 8, 9 -> "(" + expression(random, depth - 1) + " and " + expression(random, depth - 1) + ")";
            default -> "(" + expression(random, depth - 1) + " or " + expression(random, depth - 1) + ")";
        };
    }

    // PRIORITY is not ordered against a word.
    private static String comparison(String field, String relation, String constant) {
        boolean refused = field.equals("PRIORITY") && constant.matches("'[a-z]?'") && relation.matches("[<>]=?");
        return field + " " + (refused ? "==" : relation) + " " + constant;
    }

    private static String constant(Random random) {
        return random.nextBoolean()
                ? "'" + pick(random, VALUES) + "'"
                : pick(random, List.of("1", "2", "3", "2.5", "7", "null"));
    }

    private static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    @Test
    void takesAPriorityByItsNameAndRefusesWhatCannotBeMeant() {
        try (Journal journal =
                Journal.openFiles(Journals.write(folder.resolve("a.journal"), Samples.numbered(0, 20)))) {
            JournalQuery entries = journal.entries();
            List<JournalEntry> all = entries.toList();
            List<String> urgent = Samples.messages(Seq.from(all)
                    .filter(entry -> entry.text("PRIORITY").orElseThrow().matches("[0-3]")));
            assertThat(urgent).isNotEmpty().hasSizeLessThan(20);
            for (Object error : List.of(Priority.ERROR, "err", "3", 3)) {
                JournalQuery query = entries.where("PRIORITY <= ?", error);
                assertThat(Samples.messages(query)).isEqualTo(urgent);
                assertThat(Samples.messages(query.over(Seq.from(all)))).isEqualTo(urgent);
                assertThat(Samples.messages(query.follow(Duration.ZERO))).isEqualTo(urgent);
                assertThat(entries.where("PRIORITY == ?", error).explain()).contains("match PRIORITY=3");
            }
            assertThatThrownBy(() -> entries.where("PRIORITY <= 'bad'")).hasMessageContaining("from 0 to 7");
            assertThatThrownBy(() -> entries.where("time < 'yesterday'")).hasMessageContaining("holds a time");
            assertThatThrownBy(() -> entries.where("_COMM == sshd")).hasMessageContaining("put text in quotes");
            assertThat(entries.where("MESSAGE != PRIORITY").count()).isEqualTo(20);
        }
    }

    @Test
    void explainsWhatItReadsDirectly() {
        Journals.write(folder.resolve("a.journal"), Samples.numbered(0, 20));
        try (Journal journal = Journal.openDirectory(folder)) {
            assertThat(journal.entries()
                            .where("PRIORITY <= 2 and MESSAGE like 'm*' and time >= ?", second(3))
                            .explain())
                    .contains(
                            "read 1 file directly",
                            "match PRIORITY=0|1|2",
                            "match each distinct MESSAGE like m*",
                            "dated from " + second(3));
        }
    }

    @Test
    void theSearchForLiteralsHidesNoMatch() {
        Random random = new Random(1);
        List<String> pieces = List.of(
                "a", "b", "A", "ab", "é", "\\.", ".", "?", "*", "+", "{0,2}", "|", "(", ")", "(?:", "(?i)", "(?x)", " ",
                "[", "]", "[^", "\\d", "\\x61", "\\Q", "\\E", "^", "(?!");
        List<byte[]> entries = new ArrayList<>();
        for (int i = 0; i < 150; i++) {
            entries.add(Journals.entry(
                    i, i, 1, "MESSAGE=" + joined(random, List.of("a", "b", "A", "B", "é", ".", "1", " ", "]", "|"))));
        }
        try (Journal journal = Journal.openFiles(Journals.write(folder.resolve("a.journal"), entries))) {
            List<String> all = Samples.messages(journal.entries());
            int tried = 0;
            while (tried < 2000) {
                String regex = joined(random, pieces);
                Pattern pattern;
                try {
                    pattern = Pattern.compile(regex);
                } catch (PatternSyntaxException malformed) {
                    continue;
                }
                tried++;
                assertThat(Samples.messages(journal.entries().where("MESSAGE matches ?", regex)))
                        .as(regex)
                        .isEqualTo(all.stream().filter(pattern.asPredicate()).toList());
            }
        }
    }

    private static String joined(Random random, List<String> pieces) {
        return String.join(
                "",
                Stream.generate(() -> pick(random, pieces))
                        .limit(1 + random.nextInt(6))
                        .toList());
    }

    @Test
    void explainsTheMatchesAndSeeksOfLibsystemd() {
        Journals.write(folder.resolve("a.journal"), Samples.numbered(0, 20));
        try (Journal journal = Samples.throughLibsystemd(folder)) {
            JournalQuery entries = journal.entries();
            assertThat(entries.explain()).contains("read through libsystemd");
            assertThat(entries.where("PRIORITY <= 2 and MESSAGE in ['a', 'b']").explain())
                    .contains("match PRIORITY=0|1|2", "match MESSAGE=a|b");
            assertThat(entries.where("A == 'x' or (B == 'y' and C == 'z')").explain())
                    .contains("match (B=y and C=z) or A=x");
            assertThat(entries.where("PRIORITY == 99").explain()).contains("match nothing");
            assertThat(entries.where("MESSAGE like 'm*' or A == 'x'").explain()).contains("read every entry");
            assertThat(entries.where("time >= ? and time <= ?", second(3), second(5))
                            .explain())
                    .contains("seek to " + second(3), "stop after " + second(5));
        }
    }

    @Test
    void stopsSeekingOnceTheClockHasSteppedBack() {
        Path file = Journals.write(folder.resolve("a.journal"), Samples.numbered(0, 20));
        try (Journal journal = Samples.throughLibsystemd(folder);
                Journal direct = Journal.openFiles(file)) {
            JournalQuery skimmed = direct.entries().where("time >= ? and time < ?", second(3), second(5));
            assertThat(Samples.messages(skimmed)).containsExactly("m3", "m4");
            JournalQuery range = journal.entries().where("time >= ? and time < ?", second(3), second(5));
            assertThat(Samples.messages(range)).containsExactly("m3", "m4");
            Journals.write(file, List.of(Journals.entry(3_500_000, 99, 2, "MESSAGE=late")));
            assertThat(Samples.messages(range)).containsExactly("m3", "m4", "late");
            assertThat(Samples.messages(skimmed)).containsExactly("m3", "m4", "late");
            assertThat(range.explain()).doesNotContain("seek");
        }
    }

    @Test
    void matchesExactBytesAndKeepsItsArguments() {
        try (Journal journal = Journal.openFiles(Journals.write(folder.resolve("a.journal"), Samples.awkward()))) {
            byte[] blob = {0, '\n', -1};
            JournalQuery query = journal.entries().where("BLOB == ?", (Object) blob);
            blob[0] = 1;
            assertThat(Samples.messages(query)).containsExactly("big");
            assertThat(Samples.messages(journal.entries().where("TAG == 'a' and TAG == 'b' and EMPTY == ''")))
                    .containsExactly("one");
            assertThat(journal.entries()
                            .where("lower == 'x' or __CURSOR == 'y'")
                            .count())
                    .isZero();
            List<String> many =
                    IntStream.range(0, 5000).mapToObj(Integer::toString).toList();
            assertThat(Samples.messages(journal.entries().where("X in ?", many)))
                    .containsExactly("one");
        }
    }
}
