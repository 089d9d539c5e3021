package dev.spelunk.systemd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Feed;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import dev.spelunk.systemd.JournalPrinter.Format;
import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The entries around a match, and the patterns of messages. */
class IncidentTest {
    private static final Criterion PANIC = Criterion.field("MESSAGE").contains("panic");

    @TempDir
    static Path folder;

    @TempDir
    Path scratch;

    /** Panics come in bursts, with thousands of entries between those. Every third entry is of another unit. */
    @BeforeAll
    static void writeAJournal() {
        Random random = new Random(1);
        List<List<byte[]>> files = List.of(new ArrayList<>(), new ArrayList<>());
        for (int i = 0; i < 6000; i++) {
            boolean panic = i % 1500 < 60 ? random.nextInt(8) == 0 : i == 5998 || i % 1500 == 460;
            files.get(random.nextInt(2))
                    .add(Journals.entry(
                            i * 1000L,
                            i,
                            1,
                            "MESSAGE=" + (panic ? "panic " : "m") + i,
                            "_SYSTEMD_UNIT=" + (i % 3 == 0 ? "db" : "web") + ".service"));
        }
        Journals.write(folder.resolve("a.journal"), files.get(0));
        Journals.write(folder.resolve("b.journal"), files.get(1));
    }

    private static List<String> lines(Seq<ContextEntry> entries) {
        return entries.flatMap(each -> each.followsGap()
                        ? Seq.of("--", each.entry().message())
                        : Seq.of(each.entry().message()))
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "5, 0", "0, 3", "2, 2", "300, 1", "1, 400"})
    void theContextIsGrepsInEveryFormAndDirection(int before, int after) {
        List<String> expected = Command.of("grep", "-B", before, "-A", after, "panic")
                .input(Samples.journalctl(folder, "-u", "web", "-o", "cat").text())
                .succeed()
                .lines();
        try (Journal direct = Journal.openDirectory(folder);
                Journal library = Samples.throughLibsystemd(folder);
                Journal text = Journal.openStream(
                        new ByteArrayInputStream(Samples.print(direct.entries(), Format.EXPORT)), "text")) {
            text.boots();
            for (Journal journal : List.of(direct, library, text)) {
                JournalQuery web = journal.entries().ofUnits("web");
                assertThat(lines(web.around(PANIC, before, after))).isEqualTo(expected);
                assertThat(lines(journal.entriesBackwards().ofUnits("web").around(PANIC, before, after)))
                        .isEqualTo(expected.reversed());
                try (Feed<ContextEntry> feed = web.feedAround(PANIC, before, after)) {
                    assertThat(lines(feed.seq(Duration.ZERO))).isEqualTo(expected);
                }
            }
        }
    }

    @Test
    void onlyTheNeighboursOfMatchesAreRead() {
        try (Journal journal = Journal.openDirectory(folder)) {
            AtomicInteger read = new AtomicInteger();
            Criterion rare = Criterion.field("MESSAGE").equalTo("m4000");
            assertThat(lines(journal.entries()
                            .tapSource(_ -> read.incrementAndGet())
                            .around(rare, 1, 1)))
                    .containsExactly("m3999", "m4000", "m4001");
            assertThat(read.get()).isLessThan(600);
            assertThatThrownBy(() -> journal.entries().around(rare, -1, 0)).hasMessageContaining("from 0 to 100000");
        }
    }

    @Test
    void theLastMatchesAndThoseThatComeLaterHaveTheirOlderNeighbours() {
        Path file = Journals.write(scratch.resolve("a.journal"), Samples.numbered(0, 20));
        Criterion urgent = Criterion.field("PRIORITY").equalTo(4);
        try (Journal journal = Journal.openFiles(file);
                Feed<ContextEntry> feed = journal.entries().startAtLast(0).feedAround(urgent, 2, 1)) {
            assertThat(lines(journal.entries().startAtLast(1).around(urgent, 2, 1)))
                    .containsExactly("m10", "m11", "m12", "m13");
            assertThat(feed.next(Duration.ZERO)).isEmpty();
            Journals.write(file, Samples.numbered(20, 25));
            assertThat(lines(feed.seq(Duration.ZERO))).containsExactly("m18", "m19", "m20", "m21");
        }
    }

    private static JournalEntry saying(String message) {
        return new JournalEntry(new RawEntry(
                new Stamp(new Id128(0, 0), 1, new Id128(0, 0), 1, 1, 0), null, new Field[] {Field.of("MESSAGE", message)
                }));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            Failed password for root from 203.0.113.9 port 4022 | Failed password for root from <*> port <*>
            eth0: link is up, 1000Mbps, offset -0.25 s          | eth<*>: link is up, <*>, offset <*> s
            lease for aa:bb:cc:dd:ee:ff and fe80::a00:27ff:fe4e | lease for <*> and <*>
            lease for 02:42:ac:11:00:0f and 2001:db8::1         | lease for <*> and <*>
            job abcdefab-cdef-4bcd-aaaa-0123456789ab is done.   | job <*> is done.
            cannot open /var/lib/x y: denied (I/O error)        | cannot open <*> y: denied (I/O error)
            read '/etc/a.conf', and /etc/b.conf.                | read '<*>', and <*>.
            due Mon Dec  5 02:12:04 2026, in 1min 3.2s          | due <*>, in <*>
            at 2026-12-25T02:12:04.5Z [25/Dec/2026:02:12 +0100] | at <*> [<*>]
            Started session-12.scope - Session 12 of User ann.  | Started session-<*>.scope - Session <*> of User ann.
            Stopped gnome\\x2dkeyring-812.scope                 | Stopped gnome\\x2dkeyring-<*>.scope
            Code: 48 8b ff c3 0f                                | Code: <*>
            May a bad face be added?   Größe 5                  | May a bad face be added? Größe <*>
            """)
    void aPatternHasBlanksForWhatVaries(String message, String pattern) {
        assertThat(saying(message).pattern()).isEqualTo(pattern);
    }

    @Test
    void messagesThatDifferOnlyInDigitsHaveOnePatternOfBoundedLength() {
        Random random = new Random(1);
        String alphabet = "01 az:-/.,fMon\n\"é_+";
        for (int round = 0; round < 20_000; round++) {
            StringBuilder message = new StringBuilder();
            random.ints(random.nextInt(round % 100 == 0 ? 900 : 12), 0, alphabet.length())
                    .forEach(at -> message.append(alphabet.charAt(at)));
            assertThat(saying(message.toString()).pattern())
                    .hasSizeLessThan(310)
                    .isEqualTo(saying(message.toString().replace("1", "987")).pattern());
        }
    }

    @Test
    void aPatternIsAFieldAndIsCounted() {
        try (Journal journal = Journal.openDirectory(folder)) {
            long panics = journal.entries().where(PANIC).count();
            assertThat(journal.entries()
                            .where("pattern == 'panic <*>'")
                            .select("pattern")
                            .map(row -> row.field("pattern"))
                            .toList())
                    .hasSize((int) panics)
                    .containsOnly("panic <*>");
            List<JournalEntry> all = journal.entries().toList();
            List<PatternCount> counts = journal.entries().countByPattern();
            assertThat(counts)
                    .isEqualTo(all.stream().collect(PatternCount.collector()))
                    .map(PatternCount::count)
                    .containsExactly(6000 - panics, panics);
            JournalEntry first = journal.entries().where(PANIC).first().orElseThrow();
            assertThat(counts.getLast())
                    .isEqualTo(new PatternCount(
                            "panic <*>", panics, first.time(), all.get(5998).time(), first.message()));
        }
    }

    @Test
    void beyondTheLimitRarePatternsAreCountedTogetherAndNoEntryIsLost() {
        List<PatternCount> counts = IntStream.range(0, 60_000)
                .mapToObj(i -> saying(
                        i % 2 == 0
                                ? "common"
                                : "x"
                                        + Integer.toString(i)
                                                .chars()
                                                .mapToObj(digit -> Character.toString(digit + 'k' - '0'))
                                                .collect(Collectors.joining())))
                .collect(PatternCount.collector());
        assertThat(counts).hasSizeLessThanOrEqualTo(20_000);
        assertThat(counts.subList(0, 2)).map(PatternCount::pattern).containsExactly("common", PatternCount.OTHERS);
        assertThat(counts.getFirst().count()).isEqualTo(30_000);
        assertThat(counts.stream().mapToLong(PatternCount::count).sum()).isEqualTo(60_000);
    }
}
