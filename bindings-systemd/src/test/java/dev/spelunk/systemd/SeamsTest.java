package dev.spelunk.systemd;

import static dev.spelunk.systemd.Samples.messages;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Feed;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import dev.spelunk.systemd.internal.journal.format.JournalFile;
import dev.spelunk.systemd.internal.journal.format.Mappings;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Faults that lie between two files, or between a file and its copy. */
class SeamsTest {
    private static final int SEQNUM_ID = 72;
    private static final int ENTRY_SEQNUM = 16;
    private static final int DATA_ENTRY_COUNT = 56;

    @TempDir
    Path folder;

    /** The files of a journald that wrote m9 to both, in one sequence. If the first was full, m9 is half linked there. */
    private Path writeTwice(boolean full) throws IOException {
        Path first = Journals.write(folder.resolve("a.journal"), Samples.numbered(0, 10));
        Path second = Journals.write(folder.resolve("b.journal"), Samples.numbered(9, 20));
        ByteBuffer a = ByteBuffer.wrap(Files.readAllBytes(first)).order(ByteOrder.LITTLE_ENDIAN);
        ByteBuffer b = ByteBuffer.wrap(Files.readAllBytes(second)).order(ByteOrder.LITTLE_ENDIAN);
        try (Mappings mappings = new Mappings();
                JournalFile older = JournalFile.open(first, false, mappings);
                JournalFile newer = JournalFile.open(second, false, mappings)) {
            a.putLong((int) older.index().find("PRIORITY=1".getBytes(UTF_8)) + DATA_ENTRY_COUNT, full ? 1 : 2);
            b.put(SEQNUM_ID, a, SEQNUM_ID, 16);
            for (int i = 0; i < newer.entries().count(); i++) {
                b.putLong((int) newer.entries().offset(i) + ENTRY_SEQNUM, 11 + i);
            }
        }
        Files.write(first, a.array());
        return Files.write(second, b.array());
    }

    @Test
    void anEntryThatWasWrittenAgainAfterAFileFilledUpComesOnce() throws IOException {
        Path second = writeTwice(true);
        try (Journal journal = Journal.openDirectory(folder);
                Journal older = Journal.openFiles(folder.resolve("a.journal"));
                Journal newer = Journal.openFiles(second)) {
            assertThat(Promises.check(journal, 1, "PRIORITY == '1'", "PRIORITY <= 7", "MESSAGE == 'm9'"))
                    .hasSize(20);
            assertThat(Promises.check(older, 1, "PRIORITY == '1'", "PRIORITY <= 7"))
                    .hasSize(10);
            String rewritten = newer.entries().first().orElseThrow().cursor();
            assertThat(messages(journal.entries().startAt(rewritten).take(2))).containsExactly("m9", "m10");
            assertThat(messages(journal.entriesBackwards().after(rewritten).take(1)))
                    .containsExactly("m8");
        }
    }

    @Test
    void aFollowerThatGaveTheFirstAttemptDoesNotGiveTheSecond(@TempDir Path elsewhere) throws IOException {
        Path away = Files.move(writeTwice(true), elsewhere.resolve("b.journal"));
        try (Journal journal = Journal.openDirectory(folder);
                Feed<JournalEntry> feed =
                        journal.entries().where("PRIORITY == '1'").feed()) {
            assertThat(messages(feed.seq(Duration.ZERO))).containsExactly("m1", "m9");
            Files.move(away, folder.resolve("b.journal"));
            assertThat(messages(feed.seq(Duration.ZERO))).containsExactly("m17");
        }
    }

    @Test
    void aMessageThatWasReallySentTwiceComesTwice() throws IOException {
        writeTwice(false);
        try (Journal journal = Journal.openDirectory(folder)) {
            assertThat(Promises.check(journal, 1, "PRIORITY == '1'")).hasSize(21);
        }
    }

    @Test
    void whereTheMonotonicClockGoesBackTheDatesDecide() {
        for (int file = 0; file < 2; file++) {
            List<byte[]> entries = new ArrayList<>();
            for (int second = file; second < 200; second += 2) {
                entries.add(Journals.entry(
                        second * 1_000_000L,
                        second < 150 ? 5000 + second : second,
                        1,
                        "MESSAGE=m" + second,
                        "PRIORITY=" + second % 8));
            }
            Journals.write(folder.resolve(file + ".journal"), entries);
        }
        try (Journal journal = Journal.openDirectory(folder)) {
            assertThat(messages(Seq.from(Promises.check(journal, 7, "PRIORITY == '1'", "PRIORITY <= 6"))))
                    .isEqualTo(IntStream.range(0, 200).mapToObj(i -> "m" + i).toList());
            assertThat(messages(journal.entries().startAt(Samples.second(30)).stopAfter(Samples.second(33))))
                    .containsExactly("m30", "m31", "m32", "m33");
        }
    }

    @Test
    void aCopyThatFailedIsDiscardedAndTheErrorNamesTheCure() throws IOException {
        Path text = Files.writeString(
                folder.resolve("text"), ("__REALTIME_TIMESTAMP=1\nMESSAGE=" + "x".repeat(100) + "\n\n").repeat(40_000));
        String usual = System.getProperty("java.io.tmpdir");
        try (Journal journal = Journal.openFiles(text)) {
            System.setProperty("java.io.tmpdir", folder.resolve("missing").toString());
            assertThatThrownBy(journal.entriesBackwards()::count)
                    .hasMessageContainingAll("missing", "java.io.tmpdir", "TMPDIR");
            assertThat(journal.entries().count()).isEqualTo(40_000);
            System.setProperty("java.io.tmpdir", folder.toString());
            assertThat(journal.entriesBackwards().count()).isEqualTo(40_000);
        } finally {
            System.setProperty("java.io.tmpdir", usual);
        }
    }

    @Test
    void theCurrentUsersFilesAreTheSystemsForASystemUser() {
        Journals.write(folder.resolve("system.journal"), Samples.numbered(0, 3));
        Journals.write(folder.resolve("user-1234.journal"), Samples.numbered(3, 5));
        for (String reader : List.of("direct", "libsystemd")) {
            for (String uid : List.of("0", "1234")) {
                assertThat(Command.java(OwnEntries.class, "-Dspelunk.journal.reader=" + reader)
                                .with(folder)
                                .under("unshare", "--map-user=" + uid)
                                .text())
                        .isEqualTo(uid.equals("0") ? "3" : "2");
            }
        }
    }

    /** Prints how many entries this user has. */
    static final class OwnEntries {
        public static void main(String[] args) {
            try (Journal journal = Journal.openDirectory(Path.of(args[0]), Journal.Scope.CURRENT_USER)) {
                System.out.println(journal.entries().count());
            }
        }
    }

    @Test
    void aFileIsMappedOnceForAllRunsAndReleasedWhenItIsGone() throws IOException {
        Path file = Journals.write(folder.resolve("a.journal"), Samples.numbered(0, 3));
        try (Journal journal = Journal.openDirectory(folder)) {
            assertThat(journal.entries().count()).isEqualTo(3);
            List<String> mapped = mappingsOf(file);
            assertThat(mapped).hasSize(1);
            assertThat(journal.entriesBackwards()
                            .tap(_ -> assertThat(mappingsOf(file)).isEqualTo(mapped))
                            .count())
                    .isEqualTo(3);
            Files.delete(file);
            assertThat(journal.entries().count()).isZero();
            assertThat(mappingsOf(file)).isEmpty();
        }
    }

    private static List<String> mappingsOf(Path file) {
        return Command.of("cat", "/proc/" + ProcessHandle.current().pid() + "/maps").succeed().lines().stream()
                .filter(line -> line.contains(file.toString()))
                .toList();
    }

    @Test
    void bootsInvocationsAndMatchesAreNamedAsForJournalctl() {
        String run = "_SYSTEMD_INVOCATION_ID=";
        Journals.write(
                folder.resolve("a.journal"),
                List.of(
                        Journals.entry(
                                0,
                                0,
                                1,
                                "MESSAGE=a",
                                "_SYSTEMD_UNIT=web.service",
                                run + "a".repeat(32),
                                "_EXE=/usr/bin/env"),
                        Journals.entry(
                                1_000_000,
                                1,
                                1,
                                "MESSAGE=b",
                                "_SYSTEMD_UNIT=web.service",
                                run + "a".repeat(32),
                                "PRIORITY=3"),
                        Journals.entry(
                                2_000_000,
                                0,
                                2,
                                "MESSAGE=c",
                                "_SYSTEMD_UNIT=web.service",
                                run + "b".repeat(32),
                                "PRIORITY=4")));
        try (Journal journal = Journal.openDirectory(folder)) {
            List<Boot> boots = journal.boots();
            assertThat(journal.boot(0)).contains(boots.get(1));
            assertThat(journal.boot(-1)).contains(boots.get(0));
            assertThat(journal.boot(boots.get(0).id() + "+1")).contains(boots.get(1));
            assertThat(journal.boot(3)).isEmpty();
            assertThat(journal.boot(Integer.MIN_VALUE)).isEmpty();
            assertThatThrownBy(() -> journal.boot("last")).hasMessageContaining("neither an id nor an offset");

            JournalQuery web = journal.entries().ofUnits("web");
            Invocation first = web.invocation("-1").orElseThrow();
            assertThat(first)
                    .isEqualTo(new Invocation(Id128.parse("a".repeat(32)), Samples.second(0), Samples.second(1)));
            assertThat(messages(journal.entries().ofInvocation(first.id()))).containsExactly("a", "b");

            String[] words = {"/usr/bin/env", "+", "PRIORITY=4", "PRIORITY=5"};
            assertThat(messages(journal.entries().matching(words)))
                    .hasSize(2)
                    .isEqualTo(Samples.journalctl(folder, "-o", "cat")
                            .with((Object[]) words)
                            .succeed()
                            .lines());
            assertThat(journal.entries().matching().count()).isEqualTo(3);
            assertThatThrownBy(() -> journal.entries().matching("priority=4")).hasMessageContaining("capitals");
        }
    }
}
