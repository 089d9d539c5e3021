package dev.spelunk.systemd;

import static dev.spelunk.systemd.Samples.messages;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Feed;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import dev.spelunk.systemd.JournalPrinter.Format;
import dev.spelunk.systemd.internal.journal.format.JournalFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The promises of the manual, on each source of entries and on each mix of them. */
class SourcesTest {
    private static final int INCOMPATIBLE_FLAGS = 12;
    // libsystemd knows this flag, which says that fields may be compressed with xz. Here it stands for a newer format.
    private static final int NEWER = 1;
    private static final int KNOWN = JournalFile.knownFlags;
    private static final int PARTS = 5;
    private static final String[] QUERIES = {
        "PRIORITY == '3'", "PRIORITY <= 6", "MESSAGE matches '7$'", "time > '2023-11-14T22:14:00Z'"
    };

    enum Form {
        FILE,
        COMPRESSED,
        EXPORT,
        JSON,
        NEWER_FORMAT
    }

    @TempDir
    static Path originals;

    private static List<String> expected;
    private static List<Boot> boots;

    @TempDir
    Path folder;

    /** Three boots in five files, which take turns at random. Some entries are in two of them. */
    @BeforeAll
    static void writeParts() {
        Random random = new Random(1);
        List<List<byte[]>> parts =
                Stream.<List<byte[]>>generate(ArrayList::new).limit(PARTS).toList();
        for (int i = 0; i < 90; i++) {
            byte[] entry = Journals.entry(
                    i * 1_000_000L, i % 30, 1 + i / 30, "MESSAGE=m" + i, "PRIORITY=" + random.nextInt(8));
            int part = random.nextInt(PARTS);
            parts.get(part).add(entry);
            if (random.nextInt(4) == 0) {
                parts.get((part + 1) % PARTS).add(entry);
            }
        }
        for (int i = 0; i < PARTS; i++) {
            Journals.write(originals.resolve(i + ".journal"), parts.get(i));
        }
        expected = Samples.journalctl(originals, "-o", "cat").succeed().lines();
        try (Journal journal = Journal.openDirectory(originals)) {
            boots = journal.boots();
        }
        JournalFile.knownFlags = KNOWN & ~NEWER;
    }

    @AfterAll
    static void restoreFlags() {
        JournalFile.knownFlags = KNOWN;
    }

    /** Every set of forms but the empty one. */
    static Stream<List<Form>> mixes() {
        return IntStream.range(1, 1 << Form.values().length)
                .mapToObj(bits -> IntStream.range(0, Form.values().length)
                        .filter(at -> (bits >> at & 1) != 0)
                        .mapToObj(at -> Form.values()[at])
                        .toList());
    }

    private Path convert(Path original, Form form, Path to) throws IOException {
        try (Journal journal = Journal.openFiles(original)) {
            byte[] bytes = switch (form) {
                case FILE, NEWER_FORMAT -> Files.readAllBytes(original);
                case COMPRESSED -> Command.of("zstd", "-c", original).succeed().bytes();
                case EXPORT -> Samples.print(journal.entries(), Format.EXPORT);
                case JSON -> Samples.print(journal.entries(), Format.JSON);
            };
            if (form == Form.NEWER_FORMAT) {
                bytes[INCOMPATIBLE_FLAGS] |= NEWER;
            }
            return Files.write(to, bytes);
        }
    }

    private Path[] files(List<Form> mix) throws IOException {
        Path[] files = new Path[PARTS];
        for (int i = 0; i < PARTS; i++) {
            files[i] =
                    convert(originals.resolve(i + ".journal"), mix.get(i % mix.size()), folder.resolve(i + ".journal"));
        }
        return files;
    }

    private static void check(Journal journal) {
        assertThat(messages(Seq.from(Promises.check(journal, 11, QUERIES))))
                .hasSize(90)
                .isEqualTo(expected);
        assertThat(messages(journal.entries().startAtLast(3))).isEqualTo(expected.subList(87, 90));
        assertThat(messages(journal.entries().startAt(Samples.second(40)).stopAfter(Samples.second(44))))
                .isEqualTo(expected.subList(40, 45));
        assertThat(journal.values("MESSAGE").toList()).containsExactlyInAnyOrderElementsOf(expected);
        assertThat(journal.fieldNames().toList()).containsOnlyOnce("MESSAGE", "PRIORITY", "_BOOT_ID");
        assertThat(journal.boots()).isEqualTo(boots);
        assertThat(journal.unreadable()).isEmpty();
        try (JournalCursor cursor = journal.cursor()) {
            assertThat(cursor.skip(50) + cursor.skip(-7)).isEqualTo(43);
            assertThat(cursor.entry().message()).isEqualTo("m42");
        }
    }

    @ParameterizedTest
    @MethodSource("mixes")
    void thereIsOneOrderAndEachRunReadsAfresh(List<Form> mix) throws IOException {
        Path[] files = files(mix);
        try (Journal journal = Journal.openFiles(files)) {
            check(journal);
            assertThat(journal.entries().explain().contains("libsystemd")).isEqualTo(mix.contains(Form.NEWER_FORMAT));

            for (int i = 0; i < mix.size(); i++) {
                Path longer = Files.copy(originals.resolve(i + ".journal"), folder.resolve("longer" + i + ".journal"));
                Journals.write(longer, List.of(Journals.entry((100 + i) * 1_000_000L, 100 + i, 3, "MESSAGE=new" + i)));
                convert(longer, mix.get(i), files[i]);
                assertThat(messages(journal.entriesBackwards().take(1))).containsExactly("new" + i);
                assertThat(journal.entries().count()).isEqualTo(91 + i);
            }
        }
    }

    @Test
    void theSameHoldsThroughLibsystemd() {
        try (Journal journal = Samples.throughLibsystemd(originals)) {
            check(journal);
        }
    }

    @Test
    void filesBesideATextKeepTheirIndexesAndAreFollowed() throws IOException {
        Path[] files = files(List.of(Form.FILE, Form.JSON));
        try (Journal journal = Journal.openFiles(files);
                Feed<JournalEntry> feed = journal.entries().startAtLast(1).feed()) {
            assertThat(journal.entries().where("PRIORITY == '3'").explain())
                    .contains("as text", "read 3 files directly", "match PRIORITY=3");
            assertThat(messages(feed.seq(Duration.ZERO))).containsExactly("m89");
            Blocked<List<String>> waiting = Blocked.on(() -> messages(feed.seq().take(1)));
            Journals.write(files[0], List.of(Journals.entry(100_000_000, 100, 3, "MESSAGE=new")));
            assertThat(waiting.result()).containsExactly("new");
        }
    }

    @Test
    void filesOfANewerFormatAreFollowedAsTheyCome(@TempDir Path elsewhere) throws IOException {
        Journals.write(folder.resolve("a.journal"), Samples.numbered(0, 1));
        try (Journal journal = Journal.openDirectory(folder);
                Feed<JournalEntry> feed = journal.entries().feed()) {
            assertThat(messages(feed.seq(Duration.ZERO))).containsExactly("m0");
            for (int i = 1; i <= 3; i++) {
                Blocked<List<String>> waiting =
                        Blocked.on(() -> messages(feed.seq().take(1)));
                Path plain = Journals.write(elsewhere.resolve(i + ".journal"), Samples.numbered(i, i + 1));
                Files.move(
                        convert(plain, Form.NEWER_FORMAT, elsewhere.resolve("newer")), folder.resolve(i + ".journal"));
                assertThat(waiting.result()).containsExactly("m" + i);
            }
            Journals.write(folder.resolve("a.journal"), Samples.numbered(4, 5));
            assertThat(messages(feed.seq(Duration.ZERO))).containsExactly("m4");
        }
    }
}
