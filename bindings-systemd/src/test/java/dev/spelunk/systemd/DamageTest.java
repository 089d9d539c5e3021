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
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Iterator;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DamageTest {
    @TempDir
    Path folder;

    private static void truncate(Path path, long size) throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
            file.setLength(size);
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 100, 5000, 3_740_000})
    void aTruncatedFileIsRefusedOrLeftOutAsByJournalctl(long size) throws IOException {
        Path cut = Journals.write(folder.resolve("a.journal"), Samples.numbered(0, 50));
        Journals.write(folder.resolve("b.journal"), Samples.numbered(50, 53));
        truncate(cut, size);
        try (Journal journal = Journal.openDirectory(folder)) {
            assertThat(messages(journal.entries()))
                    .isEqualTo(Samples.journalctl(folder, "-o", "cat").succeed().lines());
            assertThat(journal.unreadable()).singleElement().asString().contains("a.journal", "truncated");
        }
        assertThatThrownBy(() -> Journal.openFiles(cut)).hasMessageContaining("truncated");
    }

    @Test
    void aCorruptFileYieldsWhatJournalctlYields() throws IOException {
        Path file = Journals.write(folder.resolve("a.journal"), Samples.numbered(0, 100));
        byte[] whole = Files.readAllBytes(file);
        String text = new String(whole, ISO_8859_1);
        int from = text.indexOf("_BOOT_ID=");
        int to = text.lastIndexOf("MESSAGE=");
        Random random = new Random(7);
        int shortened = 0;
        for (int round = 0; round < Integer.getInteger("rounds", 40); round++) {
            byte[] damaged = whole.clone();
            int at = random.nextInt(from, to);
            byte[] noise = new byte[1 << random.nextInt(10)];
            if (random.nextBoolean()) {
                random.nextBytes(noise);
            }
            System.arraycopy(noise, 0, damaged, at, noise.length);
            Files.write(file, damaged);
            Command.Result judge = Samples.journalctl(folder, "-o", "export").run();
            try (Journal journal = Journal.openDirectory(folder)) {
                String ours = new String(Samples.print(journal.entries(), JournalPrinter.Format.EXPORT), ISO_8859_1);
                String theirs = new String(judge.bytes(), ISO_8859_1);
                // journalctl gives up at a field without a valid name, and we go on.
                assertThat(judge.status() == 0 ? ours : ours.substring(0, theirs.length()))
                        .as("round " + round)
                        .isEqualTo(theirs);
                shortened += journal.entries().count() < 100 ? 1 : 0;
                assertThat(journal.entriesBackwards().where("PRIORITY <= 3").count())
                        .isLessThanOrEqualTo(100);
            }
        }
        assertThat(shortened).isPositive();
    }

    @Test
    void goesOnWhenAFileIsTruncatedWhileItIsRead() throws IOException {
        Path cut = Journals.write(folder.resolve("a.journal"), Samples.numbered(0, 50));
        Journals.write(folder.resolve("b.journal"), Samples.numbered(50, 52));
        try (Journal journal = Journal.openDirectory(folder)) {
            Iterator<JournalEntry> entries = journal.entries().iterator();
            Iterator<String> values = journal.values("MESSAGE").iterator();
            Feed<JournalEntry> feed = journal.entries().feed();
            JournalCursor cursor = journal.cursor();
            assertThat(entries.next().message()).isEqualTo("m0");
            assertThat(values.next()).startsWith("m");
            assertThat(feed.next(Duration.ZERO)).isPresent();
            assertThat(cursor.next()).isTrue();
            truncate(cut, 0);
            assertThat(messages(Seq.from(entries))).containsExactly("m50", "m51");
            assertThatThrownBy(values::next).hasMessageContaining("truncated while it was read");
            assertThat(cursor.entry().message()).isEqualTo("m50");
            assertThat(messages(feed.seq().take(2))).containsExactly("m50", "m51");
            Blocked<Optional<JournalEntry>> waiting =
                    Blocked.on(() -> feed.seq().first());
            Journals.write(folder.resolve("b.journal"), Samples.numbered(52, 53));
            assertThat(waiting.result().orElseThrow().message()).isEqualTo("m52");
        }
    }

    @Test
    void aFieldThatCannotBeDecompressedIsAnErrorAndNotLeftOut() throws IOException {
        Path file = Journals.write(folder.resolve("a.journal"), Samples.numbered(0, 3));
        byte[] bytes = Files.readAllBytes(file);
        int payload = new String(bytes, ISO_8859_1).indexOf("MESSAGE=m1");
        // A data object has its type, 1, and its compression 64 bytes before its payload, or 72 in a compact file.
        int object = payload - ((bytes[12] & 16) == 0 ? 64 : 72);
        assertThat(bytes[object]).isOne();
        bytes[object + 1] = 7;
        Files.write(file, bytes);
        try (Journal journal = Journal.openFiles(file)) {
            assertThatThrownBy(() -> journal.entries().count())
                    .isInstanceOf(ErrnoException.class)
                    .hasMessageContainingAll("a.journal", "EPROTONOSUPPORT", "libsystemd lacks");
        }
    }
}
