package dev.spelunk.systemd;

import static dev.spelunk.systemd.Samples.messages;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Feed;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import dev.spelunk.rigs.Scratch;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DamageTest {
    @TempDir
    Path folder;

    private final List<ErrnoException> warnings = new ArrayList<>();

    private Journal open() {
        Journal journal = Journal.openDirectory(folder);
        journal.onWarning(warnings::add);
        return journal;
    }

    private Path numbered(String name, int from, int to) {
        return Journals.write(folder.resolve(name + ".journal"), Samples.numbered(from, to));
    }

    private static void truncate(Path path, long size) throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
            file.setLength(size);
        }
    }

    private static void patch(Path path, long at, byte... bytes) throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
            file.seek(at);
            file.write(bytes);
        }
    }

    private static int find(Path file, String text) throws IOException {
        return Files.readString(file, ISO_8859_1).indexOf(text);
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 100, 5000})
    void aFileThatIsCutBeforeItsFirstEntryIsRefusedOrLeftOut(long size) throws IOException {
        Path cut = numbered("a", 0, 50);
        numbered("b", 50, 52);
        truncate(cut, size);
        try (Journal journal = open()) {
            assertThat(messages(journal.entries())).containsExactly("m50", "m51");
            assertThat(journal.unreadable()).singleElement().asString().contains("a.journal", "truncated");
        }
        assertThatThrownBy(() -> Journal.openFiles(cut)).hasMessageContaining("truncated");
    }

    @Test
    void aTruncatedFileGivesTheEntriesBeforeTheCut() throws IOException {
        Path cut = numbered("a", 0, 50);
        truncate(cut, find(cut, "MESSAGE=m30"));
        try (Journal journal = open()) {
            assertThat(messages(journal.entries())).hasSize(30).endsWith("m29");
            assertThat(warnings).singleElement().asString().contains("a.journal", "30 entries of 50", "truncated");
            assertThat(messages(journal.entriesBackwards().where("PRIORITY == 5")))
                    .containsExactly("m29", "m21", "m13", "m5");
            assertThat(journal.values("MESSAGE").count()).isEqualTo(30);
        }
    }

    @Test
    void damageCostsOnlyTheEntriesThatItTouches() throws IOException {
        Path file = numbered("a", 0, 100);
        byte[] whole = Files.readAllBytes(file);
        String text = new String(whole, ISO_8859_1);
        int[] places =
                IntStream.range(0, 100).map(i -> text.indexOf("MESSAGE=m" + i)).toArray();
        Random random = new Random(7);
        int shortened = 0;
        for (int round = 0; round < Integer.getInteger("rounds", 300); round++) {
            int at = random.nextInt(places[0], places[99]);
            byte[] noise = new byte[1 << random.nextInt(11)];
            if (random.nextBoolean()) {
                random.nextBytes(noise);
            }
            patch(file, at, noise);
            warnings.clear();
            try (Journal journal = open()) {
                List<String> read = messages(journal.entries());
                // An entry's own objects lie between its message's header and the next one's.
                List<String> untouched = IntStream.range(0, 99)
                        .filter(i -> places[i + 1] <= at || places[i] - 72 >= at + noise.length)
                        .mapToObj(i -> "m" + i)
                        .toList();
                assertThat(read).as("round " + round).containsSubsequence(untouched);
                assertThat(read.size() == 100 || !warnings.isEmpty())
                        .as("%d bytes at %d left %s", noise.length, at, read)
                        .isTrue();
                assertThat(messages(journal.entriesBackwards())).isEqualTo(read.reversed());
                shortened += read.size() < 100 ? 1 : 0;
            }
            patch(file, at, Arrays.copyOfRange(whole, at, at + noise.length));
        }
        assertThat(shortened).isPositive();
    }

    @Test
    void aFileWithoutItsTablesStillGivesEverything() throws IOException {
        Path file = numbered("a", 0, 50);
        // The header's offsets of both hash tables, and of the chain of entries.
        patch(file, 104, new byte[32]);
        patch(file, 176, new byte[8]);
        try (Journal journal = open()) {
            assertThat(journal.entries().count()).isEqualTo(50);
            assertThat(messages(journal.entries().where("MESSAGE == 'm7' or MESSAGE like 'm49*'")))
                    .containsExactly("m7", "m49");
            assertThat(journal.entries().countByValue("PRIORITY")).containsEntry("1", 7L);
            assertThat(journal.values("PRIORITY").count()).isEqualTo(8);
            assertThat(journal.fieldNames().toList()).containsExactlyInAnyOrder("MESSAGE", "PRIORITY", "_BOOT_ID");
            assertThat(journal.boots()).hasSize(5);
            assertThat(warnings)
                    .isNotEmpty()
                    .allMatch(warning -> warning.errnoName().equals("EBADMSG"));
        }
    }

    @Test
    void aCutDuringAReadIsAnOrdinaryExceptionAndAFeedGoesOn() throws IOException {
        Path cut = numbered("a", 0, 50);
        numbered("b", 50, 52);
        try (Journal journal = open()) {
            Iterator<JournalEntry> entries = journal.entries().iterator();
            Feed<JournalEntry> feed = journal.entries().feed();
            assertThat(entries.next().message()).isEqualTo("m0");
            assertThat(feed.next(Duration.ZERO)).isPresent();
            truncate(cut, 0);
            assertThatThrownBy(entries::next)
                    .isInstanceOf(ErrnoException.class)
                    .hasMessageContainingAll("a.journal", "truncated while it was read");
            assertThatThrownBy(() -> feed.next(Duration.ZERO)).hasMessageContaining("truncated while it was read");
            assertThat(messages(feed.seq().take(2))).containsExactly("m50", "m51");
            Blocked<Optional<JournalEntry>> waiting =
                    Blocked.on(() -> feed.seq().first());
            numbered("b", 52, 53);
            assertThat(waiting.result().orElseThrow().message()).isEqualTo("m52");
        }
    }

    @Test
    void cutsFromAnotherThreadNeverYieldAWrongEntry() throws IOException {
        Path file = numbered("a", 0, 4000);
        byte[] whole = Files.readAllBytes(file);
        int first = find(file, "MESSAGE=m1");
        int last = find(file, "MESSAGE=m3999");
        Random random = new Random(3);
        int thrown = 0;
        for (int round = 0; round < 60; round++) {
            Files.write(file, whole);
            int size = random.nextInt(first, last);
            try (Journal journal = open()) {
                Iterator<JournalEntry> entries = journal.entries().iterator();
                assertThat(entries.next().message()).isEqualTo("m0");
                CompletableFuture<Void> cutter = CompletableFuture.runAsync(() -> {
                    try {
                        truncate(file, size);
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                });
                try {
                    for (int i = 1; i < 4000; i++) {
                        assertThat(entries.next().message()).isEqualTo("m" + i);
                    }
                } catch (ErrnoException failure) {
                    assertThat(failure).hasMessageContaining("truncated");
                    thrown++;
                }
                cutter.join();
            }
        }
        assertThat(thrown).isPositive();
    }

    @Test
    void aVacuumDuringAReadCostsOnlyItsFileAndIsReported() {
        Path old = numbered("a", 0, 50);
        numbered("b", 50, 52);
        try (Journal journal = open()) {
            Iterator<JournalEntry> entries = journal.entries().iterator();
            assertThat(entries.next().message()).isEqualTo("m0");
            Command.shell("exec 3<>\"$1\"; rm \"$1\"; fallocate -p -l 8M /proc/self/fd/3", old)
                    .succeed();
            assertThat(messages(Seq.from(entries))).containsExactly("m50", "m51");
            assertThat(warnings).singleElement().asString().contains("a.journal", "vacuumed");
        }
    }

    @Test
    void aHalfWrittenEntryIsWaitedFor() throws IOException {
        Path file = numbered("a", 0, 3);
        byte[] whole = Files.readAllBytes(file);
        int from = find(file, "MESSAGE=m2");
        patch(file, from, new byte[1024]);
        try (Journal journal = open()) {
            Feed<JournalEntry> feed = journal.entries().feed();
            List<JournalEntry> seen = new ArrayList<>();
            for (int at = from; at < from + 1024; at += 4) {
                feed.seq(Duration.ZERO).forEach(seen::add);
                patch(file, at, Arrays.copyOfRange(whole, at, at + 4));
            }
            assertThat(seen).hasSize(3).isEqualTo(journal.entries().toList());
            assertThat(warnings).isEmpty();
        }
    }

    @Test
    void aFieldThatCannotBeUnpackedCostsOnlyItself() throws IOException {
        Path file = numbered("a", 0, 3);
        // A data object has its compression 63 bytes before its payload, or 71 in a compact file.
        patch(file, find(file, "MESSAGE=m1") - ((Files.readAllBytes(file)[12] & 16) == 0 ? 63 : 71), (byte) 7);
        try (Journal journal = open();
                Journal library = Samples.throughLibsystemd(folder)) {
            assertThat(journal.entries()
                            .map(entry -> entry.message() + entry.field("PRIORITY"))
                            .toList())
                    .containsExactly("m00", "1", "m22");
            assertThat(warnings).singleElement().asString().contains("a.journal", "compressed field");
            assertThatThrownBy(() -> library.entries().count())
                    .hasMessageContainingAll("EPROTONOSUPPORT", "libsystemd lacks");
        }
    }

    @Test
    void aFieldThatWouldFillTheHeapIsLeftOutAndReported() {
        Journals.write(
                folder.resolve("a.journal"),
                List.of(Journals.entry(0, 0, 1, "MESSAGE=kept", "BOMB=" + "x".repeat(40 << 20))));
        assertThat(Command.java(Printed.class, "-Xmx32m").with(folder).succeed().out())
                .contains("kept", "over the limit of");
    }

    /** Prints the messages and the warnings of a folder. */
    static final class Printed {
        public static void main(String[] args) {
            try (Journal journal = Journal.openDirectory(Path.of(args[0]))) {
                journal.onWarning(System.out::println);
                messages(journal.entries()).forEach(System.out::println);
            }
        }
    }

    @Test
    void aFileThatNobodyKnowsTheFormatOfIsLeftOutAndReported() throws IOException {
        numbered("a", 0, 2);
        try (Journal journal = Journal.openDirectory(folder);
                Scratch elsewhere = new Scratch()) {
            List<ErrnoException> told = new CopyOnWriteArrayList<>();
            journal.onWarning(told::add);
            Feed<JournalEntry> feed = journal.entries().feed();
            assertThat(messages(feed.seq(Duration.ZERO))).containsExactly("m0", "m1");
            Path newer = Journals.write(elsewhere.path().resolve("newer.journal"), Samples.numbered(2, 3));
            patch(newer, 13, (byte) 1);
            Path odd = Files.move(newer, folder.resolve("newer.journal"));
            assertThat(feed.next(Duration.ZERO)).isEmpty();
            assertThat(journal.entries().where("PRIORITY <= 1").explain())
                    .contains("read 1 file directly")
                    .doesNotContain("libsystemd");
            assertThat(journal.unreadable()).singleElement().asString().contains("newer.journal", "EPROTONOSUPPORT");
            Blocked<Optional<JournalEntry>> waiting =
                    Blocked.on(() -> feed.seq().first());
            numbered("a", 3, 4);
            assertThat(waiting.result().orElseThrow().message()).isEqualTo("m3");
            assertThat(told).singleElement().asString().contains("newer.journal");

            assertThatThrownBy(() -> Journal.openFiles(odd)).hasMessageContaining("newer format");
            try (Journal named = Journal.openFiles(odd, folder.resolve("a.journal"))) {
                named.onWarning(told::add);
                assertThat(named.entries().count()).isEqualTo(3);
                assertThat(told).hasSize(2);
            }
        }
    }
}
