package dev.spelunk.systemd;

import static dev.spelunk.systemd.Samples.journalctl;
import static dev.spelunk.systemd.Samples.messages;
import static dev.spelunk.systemd.Samples.second;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.process.Rlimit;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import dev.spelunk.rigs.Rig;
import dev.spelunk.systemd.raw.LibSystemd;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalTest {
    @TempDir
    Path folder;

    private Journal numbered(int count) {
        return Journal.openFiles(Journals.write(folder.resolve("a.journal"), Samples.numbered(0, count)));
    }

    @Test
    void anEntryIsWholeAndOutlivesItsJournal() {
        List<JournalEntry> entries;
        try (Journal journal = Journal.openFiles(Journals.write(folder.resolve("a.journal"), Samples.awkward()))) {
            entries = journal.entries().toList();
        }
        JournalEntry first = entries.getFirst();
        assertThat(first.valueBytes("TAG"))
                .containsExactlyInAnyOrder(Bytes.of("a"), Bytes.of("b"), Bytes.of(new byte[] {-1}));
        assertThat(first.field("TAG")).isEqualTo(List.of("a", "b", Bytes.of(new byte[] {-1})));
        assertThat(first.field("EMPTY")).isEqualTo("");
        assertThat(first.text("EQ")).contains("a=b");
        assertThat(first.field("EQ=a")).isNull();
        assertThat(first.number("X")).hasValue(1);
        assertThat(first.number("EQ")).isEmpty();
        assertThat(first.priority()).contains(Priority.ERROR);
        assertThat(first.time()).isEqualTo(second(0));
        assertThat(first.monotonicTime()).isEqualTo(Duration.ofNanos(1000));
        assertThat(first.bootId()).hasToString("1".repeat(32));
        assertThat(first.fieldNames()).doesNotHaveDuplicates().contains("__CURSOR", "_BOOT_ID", "TAG");
        assertThat(entries.get(1).field("BIG")).isEqualTo(Samples.BIG);
        assertThat(entries.get(1).valueBytes("BLOB")).containsExactly(Bytes.of(new byte[] {0, '\n', -1}));
        assertThat(entries.get(2).message()).isEmpty();
        assertThat(entries.get(2).priority()).isEmpty();
    }

    @Test
    void printsWhatJournalctlPrints() {
        Journals.write(folder.resolve("a.journal"), Samples.awkward());
        assertPrintsLikeJournalctl(folder);
    }

    @Test
    void readsThePublicJournalsAsJournalctlDoes() {
        Journals.write(folder.resolve("a.journal"), Samples.numbered(0, 30));
        List<Path> folders = new ArrayList<>(List.of(folder));
        folders.addAll(Journals.unpackPublic(folder.resolve("public")));
        for (Path each : folders) {
            assertPrintsLikeJournalctl(each);
            try (Journal journal = Journal.openDirectory(each)) {
                assertThat(journal.boots().stream().map(boot -> boot.id().toString()))
                        .containsExactlyElementsOf(journalctl(each, "--list-boots").succeed().lines().stream()
                                .map(line -> line.strip().split(" +", -1)[1])
                                .toList());
                assertThat(journal.fieldNames().toList())
                        .containsExactlyInAnyOrderElementsOf(
                                journalctl(each, "-N").succeed().lines());
                assertThat(journal.values("PRIORITY").toList())
                        .containsExactlyInAnyOrderElementsOf(
                                journalctl(each, "-F", "PRIORITY").succeed().lines());
                List<JournalEntry> all = journal.entries().toList();
                Instant middle = all.get(all.size() / 2).time();
                assertThat(journal.entries().where("time >= ?", middle).toList())
                        .isEqualTo(all.stream()
                                .filter(e -> !e.time().isBefore(middle))
                                .toList());
                assertThat(journal.entries().where("PRIORITY <= 4").toList())
                        .isEqualTo(
                                Query.of(Seq.from(all)).where("PRIORITY <= 4").toList());
                for (int at = 0; at < all.size(); at += 97) {
                    assertThat(journal.entries()
                                    .after(all.get(at).cursor())
                                    .take(3)
                                    .toList())
                            .isEqualTo(all.subList(at + 1, Math.min(at + 4, all.size())));
                }
            }
        }
    }

    private static void assertPrintsLikeJournalctl(Path folder) {
        try (Journal journal = Journal.openDirectory(folder)) {
            for (JournalPrinter.Format format :
                    EnumSet.range(JournalPrinter.Format.SHORT, JournalPrinter.Format.JSON)) {
                byte[] ours = Samples.print(journal.entries(), format);
                Command judge = journalctl(folder, "-o", format.name().toLowerCase(Locale.ROOT));
                if (format == JournalPrinter.Format.JSON) {
                    Journals.assertSameJson(ours, judge.with("--all").succeed().bytes());
                } else {
                    assertThat(new String(ours, ISO_8859_1).split("\n", -1))
                            .containsExactly(new String(judge.succeed().bytes(), ISO_8859_1).split("\n", -1));
                }
            }
            assertThat(Samples.print(journal.entriesBackwards(), JournalPrinter.Format.EXPORT))
                    .isEqualTo(
                            journalctl(folder, "-r", "-o", "export").succeed().bytes());
        }
    }

    @Test
    void selectsFieldsUnderAliasesWithoutCopyingTheOthers() {
        try (Journal journal = Journal.openFiles(Journals.write(folder.resolve("a.journal"), Samples.awkward()))) {
            Row row = journal.entries()
                    .where("X == 1")
                    .select("text=MESSAGE", "TAG", "NONE", "time")
                    .first()
                    .orElseThrow();
            assertThat(row.fieldNames()).containsExactly("text", "TAG", "NONE", "time");
            assertThat(row.field("text")).isEqualTo("one");
            assertThat((List<?>) row.field("TAG")).hasSize(3);
            assertThat(row.field("time")).isEqualTo(second(0));
            assertThat(row.field("X")).isNull();

            var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
            Seq<Row> narrow = journal.entries().select("MESSAGE");
            assertThat(narrow.count()).isEqualTo(Samples.awkward().size());
            long before = threads.getCurrentThreadAllocatedBytes();
            assertThat(narrow.count()).isPositive();
            assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(Samples.BIG.length());
            assertThatThrownBy(() -> journal.entries().select("message")).hasMessageContaining("'message'");
            assertThatThrownBy(() -> journal.entries().select("A", "A=B")).hasMessageContaining("name of its own");
        }
    }

    @Test
    void movesByHand() {
        try (Journal journal = numbered(20);
                JournalCursor cursor = journal.cursor()) {
            assertThatThrownBy(cursor::entry).hasMessageContaining("not on an entry");
            assertThat(cursor.previous()).isFalse();
            assertThat(cursor.skip(10)).isEqualTo(10);
            String label = cursor.label();
            assertThat(cursor.entry())
                    .isEqualTo(cursor.entry())
                    .extracting(JournalEntry::message)
                    .isEqualTo("m9");
            assertThat(cursor.head()).isTrue();
            assertThat(cursor.isAt(label)).isFalse();
            assertThat(cursor.previous()).isFalse();
            assertThat(cursor.entry().message()).isEqualTo("m0");
            assertThat(cursor.seek(label)).isTrue();
            assertThat(cursor.label()).isEqualTo(label);
            assertThat(cursor.skip(Long.MAX_VALUE)).isEqualTo(10);
            assertThat(cursor.skip(Long.MIN_VALUE)).isEqualTo(-19);
            assertThat(cursor.tail()).isTrue();
            assertThat(cursor.next()).isFalse();
            assertThat(cursor.entry().message()).isEqualTo("m19");
            assertThat(cursor.seek(second(4).plusNanos(1))).isTrue();
            assertThat(cursor.seek(Instant.MAX)).isFalse();
            assertThatThrownBy(() -> cursor.seek("nonsense")).hasMessageContaining("not a journal cursor");
            assertThat(cursor.entry().message()).isEqualTo("m5");
            assertThat(cursor.seek(Id128.parse("1".repeat(32)), Duration.ofDays(1)))
                    .isFalse();
            assertThat(cursor.seek(Id128.parse("2".repeat(32)), Duration.ofNanos(12_001)))
                    .isTrue();
            assertThat(cursor.entry().message()).isEqualTo("m12");
            assertThat(cursor.skip(-5)).isEqualTo(-5);
            assertThat(cursor.entry().message()).isEqualTo("m7");
        }
    }

    @Test
    void sequencesAndCursorsDoNotDisturbEachOther() {
        try (Journal journal = numbered(9);
                JournalCursor cursor = journal.cursor()) {
            List<String> seen = journal.entries()
                    .where("PRIORITY <= 1")
                    .map(outer -> cursor.next() + " " + cursor.entry().message() + " " + outer.message() + " "
                            + journal.entriesBackwards().where("PRIORITY > 1").count())
                    .toList();
            assertThat(seen).containsExactly("true m0 m0 6", "true m1 m1 6", "true m2 m8 6");
        }
    }

    @Test
    void resumesAfterACursorThatTheQueryExcludes() {
        try (Journal journal = numbered(20)) {
            String cursor = journal.entries().toList().get(6).cursor();
            assertThat(messages(journal.entries().after(cursor).where("PRIORITY <= 1")))
                    .containsExactly("m8", "m9", "m16", "m17");
            assertThat(messages(journal.entries().after(cursor).where("PRIORITY == 6")))
                    .containsExactly("m14");
            assertThat(messages(journal.entries().startAt(cursor).where("PRIORITY == 6")))
                    .containsExactly("m6", "m14");
            assertThat(messages(journal.entriesBackwards().after(cursor).where("PRIORITY >= 4")))
                    .containsExactly("m5", "m4");
            assertThatThrownBy(() -> journal.entries().after("nonsense").count())
                    .hasMessageContaining("not a journal cursor");
            assertThatThrownBy(() -> journal.entries().after("").count()).hasMessageContaining("not a journal cursor");
        }
    }

    @Test
    void resumesAfterACursorWhoseFileIsGone() throws IOException {
        Path old = Journals.write(folder.resolve("a.journal"), Samples.numbered(0, 5));
        Journals.write(folder.resolve("b.journal"), Samples.numbered(5, 8));
        try (Journal journal = Journal.openDirectory(folder);
                JournalCursor byHand = journal.cursor()) {
            String cursor = journal.entries().toList().get(4).cursor();
            assertThat(byHand.seek(cursor)).isTrue();
            Files.delete(old);
            assertThat(messages(journal.entries().after(cursor))).containsExactly("m5", "m6", "m7");
            JournalCursor later = journal.cursor();
            assertThat(later.seek(cursor)).isFalse();
            assertThat(later.entry().message()).isEqualTo("m5");
        }
    }

    @Test
    void resumesAmongEntriesOfTheSameMicrosecondInSeveralFiles() {
        for (String name : List.of("a", "b", "c")) {
            Journals.write(
                    folder.resolve(name + ".journal"),
                    List.of(
                            Journals.entry(0, 0, 1, "MESSAGE=" + name + 0),
                            Journals.entry(1, 1, 1, "MESSAGE=" + name + 1)));
        }
        try (Journal journal = Journal.openDirectory(folder)) {
            List<JournalEntry> all = journal.entries().toList();
            assertThat(all).hasSize(6);
            for (int at = 0; at < 6; at++) {
                assertThat(journal.entries().after(all.get(at).cursor()).toList())
                        .isEqualTo(all.subList(at + 1, 6));
                String label = all.get(at).cursor();
                assertThat(journal.entries().startAt(label).toList()).isEqualTo(all.subList(at, 6));
                assertThat(journal.entriesBackwards().startAt(label).toList())
                        .isEqualTo(all.subList(0, at + 1).reversed());
                assertThat(journal.entries().startAtLast(6 - at).toList()).isEqualTo(all.subList(at, 6));
                JournalCursor byHand = journal.cursor();
                assertThat(byHand.seek(label)).isTrue();
                assertThat(byHand.entry()).isEqualTo(all.get(at));
            }
        }
    }

    @Test
    void startsAndStopsByTimeAndCount() {
        try (Journal journal = numbered(20)) {
            JournalQuery entries = journal.entries();
            assertThat(messages(entries.startAt(second(3)).stopAfter(second(5))))
                    .containsExactly("m3", "m4", "m5");
            assertThat(messages(journal.entriesBackwards().startAt(second(5)).stopAfter(second(4))))
                    .containsExactly("m5", "m4");
            assertThat(messages(entries.startAtLast(2).where("MESSAGE like '*3'")))
                    .containsExactly("m3", "m13");
            assertThat(messages(entries.startAtLast(2).stopAfter(second(9)))).containsExactly("m8", "m9");
            assertThat(entries.startAtLast(99).count()).isEqualTo(20);
            assertThat(entries.startAtLast(0).count()).isZero();
            assertThat(entries.startAt(Instant.MIN).stopAfter(Instant.MAX).count())
                    .isEqualTo(20);
            assertThat(entries.ofBoot(journal.boots().getLast().id()).count()).isEqualTo(10);
            assertThat(journal.boots().getFirst())
                    .isEqualTo(new Boot(Id128.parse("1".repeat(32)), second(0), second(9)));
        }
    }

    @Test
    void tellsItsSizeAndLeadsToTheRawLayer() {
        try (Journal journal = numbered(3)) {
            assertThat(journal.diskUsage())
                    .isEqualTo(512
                            * Long.parseLong(Command.of("stat", "-c%b", folder.resolve("a.journal"))
                                    .text()));
            assertThat(LibSystemd.sd_journal_next_skip(journal.handle(), 9)).isEqualTo(3);
            assertThat(journal.unreadable()).isEmpty();
            // Some versions of libsystemd cut a long field at the threshold.
            MemorySegment threshold = Arena.ofAuto().allocateFrom(LibSystemd.C_LONG, -1L);
            LibSystemd.sd_journal_get_data_threshold(journal.cursor().handle(), threshold);
            assertThat(threshold.get(LibSystemd.C_LONG, 0)).isZero();
        }
    }

    @Test
    void findsCatalogText() {
        Rig.require(Files.exists(Path.of("/var/lib/systemd/catalog/database")), "systemd's message catalog");
        String id = "7d4958e842da4a758f6c1cdc7b36dcc5";
        Journals.write(
                folder.resolve("a.journal"),
                List.of(Journals.entry(0, 0, 1, "MESSAGE_ID=" + id, "UNIT=x.service"), Journals.entry(1, 1, 1, "A=1")));
        assertThat(Command.of("journalctl", "--dump-catalog", id).succeed().out())
                .contains(Journal.catalog(Id128.parse(id)).orElseThrow());
        assertThat(Journal.catalog(new Id128(1, 2))).isEmpty();
        try (Journal journal = Journal.openDirectory(folder)) {
            List<Optional<String>> texts =
                    journal.entries().map(journal::catalog).toList();
            assertThat(texts.getFirst().orElseThrow()).contains("x.service").doesNotContain("@UNIT@");
            assertThat(texts.getLast()).isEmpty();
        }
    }

    @Test
    void namesTheFileThatCannotBeOpened() throws IOException {
        Path good = Journals.write(folder.resolve("good.journal"), Samples.numbered(0, 1));
        Path text = Files.writeString(folder.resolve("text.journal"), "not a journal\n".repeat(100));
        assertThatThrownBy(() -> Journal.openFiles(good, folder.resolve("absent")))
                .isInstanceOf(ErrnoException.class)
                .hasMessageContainingAll("absent", "ENOENT");
        assertThatThrownBy(() -> Journal.openFiles(good, text))
                .hasMessageContainingAll("text.journal", "not a journal file");
        assertThatThrownBy(() -> Journal.openFiles(folder)).hasMessageContaining("EISDIR");
        assertThatThrownBy(() -> Journal.openDirectory(folder.resolve("absent")))
                .hasMessageContaining("ENOENT");
        assertThatThrownBy(() -> Journal.openDirectory(good)).hasMessageContaining("ENOTDIR");
        assertThatThrownBy(Journal::openFiles).hasMessageContaining("1 to 7168");
        assertThatThrownBy(
                        () -> Journal.openFiles(Collections.nCopies(7169, good).toArray(Path[]::new)))
                .hasMessageContaining("1 to 7168");
        try (Journal journal = Journal.openDirectory(folder)) {
            assertThat(journal.entries().count()).isOne();
            assertThat(journal.unreadable()).extracting(ErrnoException::subject).containsExactly(text.toString());
        }
    }

    @Test
    void anEmptyFolderIsAnEmptyJournal() {
        try (Journal journal = Journal.openDirectory(folder)) {
            assertThat(journal.entries().count()).isZero();
            assertThat(journal.boots()).isEmpty();
            assertThat(journal.fieldNames().count()).isZero();
            assertThat(journal.cursor().tail()).isFalse();
        }
    }

    @Test
    void knowsAnEntryByAnotherOfItsLabels() {
        try (Journal journal = numbered(4);
                JournalCursor cursor = journal.cursor()) {
            String label = journal.entries().toList().get(1).cursor();
            String other = String.join(";", List.of(label.split(";", -1)).reversed());
            assertThat(cursor.seek(other)).isTrue();
            assertThat(cursor.isAt(other)).isTrue();
            assertThat(messages(journal.entries().after(other))).containsExactly("m2", "m3");
        }
    }

    @Test
    void knowsACopyByItsCursorAndRepeatsAfterOneThatHasNoPlace() throws IOException {
        Path elsewhere = Files.createDirectory(folder.resolve("elsewhere")).resolve("b.journal");
        Journals.write(elsewhere, Samples.numbered(1, 2));
        Journals.write(elsewhere, Samples.numbered(50, 51));
        try (Journal journal = numbered(3);
                Journal other = Journal.openFiles(elsewhere)) {
            List<String> labels = other.entries().map(JournalEntry::cursor).toList();
            List<ErrnoException> warnings = new ArrayList<>();
            journal.onWarning(warnings::add);
            assertThat(messages(journal.entries().after(labels.getFirst()))).containsExactly("m2");
            assertThat(warnings).isEmpty();
            assertThat(messages(journal.entries().after(labels.getLast()))).containsExactly("m0", "m1", "m2");
            assertThat(warnings).singleElement().asString().contains("ESTALE", labels.getLast());
        }
    }

    @Test
    void findsTheBootsOfMachinesThatRanAtTheSameTime() {
        // Each is a machine's boot and the seconds of its two entries.
        for (int[] boot : new int[][] {{1, 0, 10}, {2, 2, 4}, {3, 6, 12}}) {
            Journals.write(
                    folder.resolve(boot[0] + ".journal"),
                    List.of(
                            Journals.entry(boot[1] * 1_000_000L, 0, boot[0], "MESSAGE=up"),
                            Journals.entry(boot[2] * 1_000_000L, 1, boot[0], "MESSAGE=down")));
        }
        try (Journal journal = Journal.openDirectory(folder)) {
            // The files all bear this machine's id, and from 254 on such boots are ordered by their ends.
            assertThat(journal.boots())
                    .map(boot -> boot.id().toString())
                    .isEqualTo(Samples.journalctl(folder, "-o", "export").succeed().lines().stream()
                            .filter(line -> line.startsWith("_BOOT_ID="))
                            .map(line -> line.substring(9))
                            .distinct()
                            .toList());
            assertThat(journal.boots())
                    .containsExactlyInAnyOrder(
                            new Boot(Id128.parse("1".repeat(32)), second(0), second(10)),
                            new Boot(Id128.parse("2".repeat(32)), second(2), second(4)),
                            new Boot(Id128.parse("3".repeat(32)), second(6), second(12)));
        }
    }

    @Test
    void saysWhenAFolderHasMoreFilesThanLibsystemdOpens() throws IOException {
        Rig.require(Rlimit.OPEN_FILES.get().soft() > 8000, "room for 8000 descriptors");
        Path file = Journals.write(folder.resolve("0.journal"), Samples.numbered(0, 1));
        for (int i = 1; i <= 7168; i++) {
            Files.createLink(folder.resolve(i + ".journal"), file);
        }
        try (Journal journal = Samples.throughLibsystemd(folder)) {
            assertThat(journal.unreadable()).singleElement().asString().contains(folder.toString(), "7168");
        }
    }
}
