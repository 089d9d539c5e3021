package dev.spelunk.systemd;

import static dev.spelunk.systemd.Samples.messages;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Feed;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OrderTest {
    private static final String[] QUERIES = {
        "PRIORITY == '3'",
        "PRIORITY <= 6",
        "MESSAGE matches '7$'",
        "MESSAGE == 'm77'",
        "MESSAGE in ['m5', 'm150', 'm290']",
        "PRIORITY == '1' and time > '2023-11-14T22:15:00Z'"
    };

    @TempDir
    Path folder;

    /** Writes 300 entries of three boots to overlapping files; with {@code copies}, some of them twice. */
    private void scatter(Random random, boolean jumps, boolean copies) {
        List<List<byte[]>> files = Stream.<List<byte[]>>generate(ArrayList::new)
                .limit(2 + random.nextInt(6))
                .toList();
        long clock = 0;
        int file = 0;
        for (int i = 0; i < 300; i++) {
            clock = jumps && random.nextInt(25) == 0 ? random.nextInt(300) : clock + 1;
            byte[] entry = Journals.entry(
                    clock * 1_000_000, i % 100, 1 + i / 100, "MESSAGE=m" + i, "PRIORITY=" + random.nextInt(8));
            file = random.nextInt(3) == 0 ? random.nextInt(files.size()) : file;
            files.get(file).add(entry);
            if (copies && random.nextInt(4) == 0) {
                files.get((file + 1) % files.size()).add(entry);
            }
        }
        for (int i = 0; i < files.size(); i++) {
            // Files that no systemd rotates when the clock jumps, and that end in one boot.
            files.get(i).add(Journals.entry((400 + i) * 1_000_000L, 200 + i, 3, "MESSAGE=end"));
            Journals.write(folder.resolve(i + ".journal"), files.get(i));
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4})
    void theOrderIsJournalctlsWhereClocksAgreeAndCopiesCountOnce(long seed) {
        scatter(new Random(seed), false, seed % 2 == 0);
        try (Journal journal = Journal.openDirectory(folder)) {
            assertThat(messages(Seq.from(Promises.check(journal, 7, QUERIES))))
                    .isEqualTo(Samples.journalctl(folder, "-o", "cat").succeed().lines());
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6})
    void thereIsOneOrderWhereClocksJump(long seed) {
        scatter(new Random(seed), true, false);
        try (Journal journal = Journal.openDirectory(folder)) {
            assertThat(messages(Seq.from(Promises.check(journal, 3, QUERIES))).stream()
                            .filter(text -> !text.equals("end")))
                    .hasSize(300)
                    .doesNotHaveDuplicates();
        }
    }

    @Test
    void thePromisesHoldOfThePublicJournals() {
        List<Path> folders = new ArrayList<>(Journals.unpackPublic(folder));
        Journals.write(folder.resolve("a.journal"), Samples.numbered(0, 30));
        folders.add(folder);
        for (Path each : folders) {
            try (Journal journal = Journal.openDirectory(each)) {
                assertThat(Promises.check(journal, 499, "PRIORITY <= 6", "_PID == '1'", "MESSAGE matches '(?i)failed'"))
                        .isNotEmpty();
            }
        }
    }

    @Test
    void aCursorThatIsGoneIsReportedAndLosesNothing() throws IOException {
        Journals.write(folder.resolve("a.journal"), Samples.numbered(0, 2));
        Path gone = Journals.write(folder.resolve("b.journal"), Samples.numbered(10, 12));
        Journals.write(folder.resolve("c.journal"), Samples.numbered(20, 22));
        try (Journal journal = Journal.openDirectory(folder)) {
            List<ErrnoException> warnings = new ArrayList<>();
            journal.onWarning(warnings::add);
            String cursor = journal.entries().toList().get(3).cursor();
            Files.delete(gone);
            assertThat(messages(journal.entries().after(cursor))).containsExactly("m20", "m21");
            assertThat(messages(journal.entriesBackwards().after(cursor))).containsExactly("m1", "m0");
            String future = cursor.replaceFirst(";t=\\w+", ";t=f0000000000000");
            Feed<JournalEntry> feed = journal.entries().after(future).feed();
            Journals.write(folder.resolve("c.journal"), Samples.numbered(22, 23));
            assertThat(messages(feed.seq(Duration.ZERO))).containsExactly("m0", "m1", "m20", "m21", "m22");
            assertThat(warnings).extracting(ErrnoException::errnoName).containsExactly("ESTALE", "ESTALE", "ESTALE");
        }
    }

    @Test
    void followingSeesALateEntryAndAUnitThatLogsLaterButNoCopy() {
        Journals.write(folder.resolve("a.journal"), Samples.numbered(20, 22));
        try (Journal journal = Journal.openDirectory(folder)) {
            Feed<JournalEntry> all = journal.entries().feed();
            Feed<JournalEntry> web = journal.entries().ofUnits("web*").feed();
            assertThat(messages(all.seq(Duration.ZERO))).containsExactly("m20", "m21");
            assertThat(web.next(Duration.ZERO)).isEmpty();
            Journals.write(folder.resolve("copy.journal"), Samples.numbered(20, 23));
            Journals.write(
                    folder.resolve("late.journal"),
                    List.of(Journals.entry(0, 0, 9, "MESSAGE=late", "_SYSTEMD_UNIT=web1.service")));
            assertThat(messages(all.seq(Duration.ZERO))).containsExactlyInAnyOrder("late", "m22");
            assertThat(messages(web.seq(Duration.ZERO))).containsExactly("late");
        }
    }

    @Test
    void countsComeGreatestFirstAndInStretchesFromAnOrigin() {
        try (Journal journal =
                Journal.openFiles(Journals.write(folder.resolve("a.journal"), Samples.numbered(0, 20)))) {
            assertThat(journal.entries().where("PRIORITY in [3, 4]").countByValue("PRIORITY"))
                    .hasToString("{3=3, 4=2}");
            assertThat(journal.entries().startAtLast(5).countByTime(Duration.ofSeconds(7), Samples.second(3)))
                    .isEqualTo(Map.of(Samples.second(10), 2L, Samples.second(17), 3L));
            assertThatThrownBy(() -> journal.entries().countByTime(Duration.ZERO))
                    .hasMessageContaining("above 0");
        }
    }

    @Test
    void readsAndFollowsFiveThousandFilesWithFewDescriptors() throws IOException {
        byte[] whole = Files.readAllBytes(
                Journals.write(folder.resolve("seed.journal"), List.of(Journals.entry(0, 0, 1, "MESSAGE=one"))));
        Files.delete(folder.resolve("seed.journal"));
        ByteBuffer bytes = ByteBuffer.wrap(whole).order(ByteOrder.LITTLE_ENDIAN);
        int tail = bytes.getInt(136);
        int entry = bytes.getInt(bytes.getInt(176) + 24);
        int end = tail + bytes.getInt(tail + 8) + 7 & -8;
        bytes.putLong(96, end - bytes.getLong(88));
        for (int i = 0; i < 5000; i++) {
            // Each is the next of one series, and sparse but for its header and its entry.
            bytes.putLong(32, i * 0x9E37_79B9_7F4A_7C15L).putLong(entry + 16, i + 1);
            try (FileChannel file = FileChannel.open(
                    folder.resolve(i + ".journal"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
                file.write(bytes.slice(0, 256), 0);
                file.write(bytes.slice(end - 1024, 1024), end - 1024);
            }
        }
        assertThat(Command.java(Counted.class, "-Xmx64m")
                        .with(folder)
                        .under("prlimit", "--nofile=1024")
                        .text())
                .isEqualTo("5000 5000");
    }

    /** Prints how many entries reading and following give. */
    static final class Counted {
        public static void main(String[] args) {
            try (Journal journal = Journal.openDirectory(Path.of(args[0]))) {
                System.out.println(journal.entries().count() + " "
                        + journal.entries().follow(Duration.ZERO).count());
            }
        }
    }
}
