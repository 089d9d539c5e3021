package dev.spelunk.systemd;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.fun.Seq;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import dev.spelunk.rigs.Root;
import dev.spelunk.rigs.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files from the writers of three releases, with each hash, layout and compression. */
@Slow
class FormatsTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "DEBIAN_11, 0, LZ4, 2",
        "DEBIAN_11, 1, LZ4, 6",
        ", 0, ZSTD, 8",
        ", 1, ZSTD, 28",
        "DEBIAN_13, 0, XZ, 1",
        "DEBIAN_13, 1, LZ4, 22",
        "DEBIAN_13, 1, ZSTD, 28"
    })
    void readsWhatThatReleasesJournalctlReads(Root root, int modern, String compression, int flags) throws IOException {
        UnaryOperator<Command> there = command -> (root == null ? command : root.run(command))
                .env("SYSTEMD_JOURNAL_COMPACT", modern)
                .env("SYSTEMD_JOURNAL_KEYED_HASH", modern)
                .env("SYSTEMD_JOURNAL_COMPRESS", compression);
        Path file = Journals.write(folder.resolve("a.journal"), Samples.awkward(), there);
        Journals.write(folder.resolve("b.journal"), Samples.numbered(10, 50), there);
        assertThat(Files.readAllBytes(file)[12]).isEqualTo((byte) flags);
        try (Journal journal = Journal.openDirectory(folder)) {
            Promises.check(
                    journal,
                    5,
                    "PRIORITY == '3'",
                    "MESSAGE contains 'long long'",
                    "MESSAGE == '" + "long ".repeat(400) + "'");
            assertThat(journal.entries().where("BIG == ?", Samples.BIG).count()).isOne();
            assertThat(unnumbered(Samples.print(journal.entries(), JournalPrinter.Format.EXPORT)))
                    .isEqualTo(unnumbered(there.apply(Samples.journalctl(folder, "-o", "export"))
                            .succeed()
                            .bytes()));
        }
    }

    @Test
    void readsASealedFile() {
        String keys = """
                mount -t tmpfs none /var/log
                echo 7d2a4c1e9b3f4a6d8c5e0f1a2b3c4d5e >/var/log/id
                mount --bind /var/log/id /etc/machine-id
                mkdir -p "/var/log/journal/$(cat /etc/machine-id)"
                journalctl --setup-keys --interval=10s >/dev/null 2>&1
                """;
        // A tag is written only when the date has moved on from that of the key.
        long now = Instant.now().getEpochSecond() * 1_000_000 - Journals.EPOCH;
        Path file = Journals.write(
                folder.resolve("a.journal"),
                Seq.range(0, 40)
                        .map(i -> Journals.entry(
                                now + (60 + i) * 3_000_000L, i, 1, "MESSAGE=m" + i, "PRIORITY=" + i % 8)),
                writer -> writer.with("--seal=yes").isolated(keys));
        assertThat(Samples.journalctl(folder, "--header").text())
                .contains("SEALED")
                .doesNotContain("Tag objects: 0");
        try (Journal journal = Journal.openFiles(file)) {
            assertThat(Promises.check(journal, 7, "PRIORITY == '3'")).hasSize(40);
        }
    }

    private static String unnumbered(byte[] export) {
        return new String(export, ISO_8859_1).replaceAll("(?m)^__SEQNUM.*\n", "");
    }
}
