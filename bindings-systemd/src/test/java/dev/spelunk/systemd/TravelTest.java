package dev.spelunk.systemd;

import static dev.spelunk.systemd.Samples.messages;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import dev.spelunk.rigs.Rig;
import dev.spelunk.systemd.JournalPrinter.Format;
import dev.spelunk.systemd.internal.journal.input.Blocks;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The forms that a log is sent in. */
class TravelTest {
    @TempDir
    static Path folder;

    private static Path original;
    private static List<JournalEntry> entries;

    @TempDir
    Path scratch;

    @BeforeAll
    static void writeAJournal() {
        original = Journals.write(
                folder.resolve("a.journal"), Seq.from(Samples.awkward()).concat(Seq.from(Samples.numbered(30, 70))));
        try (Journal journal = Journal.openFiles(original)) {
            entries = journal.entries().toList();
        }
    }

    private static byte[] printed(Format format, int from, int to) {
        return Samples.print(Seq.from(entries.subList(from, to)), format);
    }

    private static Journal stream(byte[] bytes) {
        return Journal.openStream(new ByteArrayInputStream(bytes), "the pipe");
    }

    /** JSON keeps no order among the fields. */
    private static List<String> contents(Iterable<JournalEntry> some) {
        return Seq.from(some)
                .map(entry -> entry.fieldNames().stream()
                        .sorted()
                        .map(name -> name + "=" + entry.field(name)
                                + entry.valueBytes(name).hashCode())
                        .toList()
                        .toString())
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "export, cat",
        "export, xz",
        "json, zstd",
        "json-pretty, gzip",
        "json-seq, cat",
        "json-sse, gzip | zstd",
        ", gzip",
        ", xz",
        ", zstd"
    })
    void eachGivesWhatTheJournalDoesWhateverItIsCalled(String format, String packer) throws IOException {
        Rig.requireTools("xz", "zstd");
        Path file = scratch.resolve("attachment.txt");
        Command.shell(
                        (format == null ? "cat \"$1\"" : "journalctl --file \"$1\" -ao " + format) + " | " + packer
                                + " >\"$2\"",
                        original,
                        file)
                .succeed();
        int descriptors = Rig.openDescriptors();
        try (Journal journal = Journal.openFiles(file)) {
            assertThat(contents(Promises.check(journal, 13, "PRIORITY <= 3", "MESSAGE matches '7$'")))
                    .isEqualTo(contents(entries));
            assertThat(journal.boots()).hasSize(5);
            assertThat(journal.values("PRIORITY").count()).isEqualTo(8);
            assertThat(journal.isIndexed()).isEqualTo(format == null);
        }
        try (Journal journal = stream(Files.readAllBytes(file))) {
            assertThat(messages(journal.entries().where("PRIORITY == 1").startAtLast(2)))
                    .containsExactly("m57", "m65");
        }
        assertThat(Rig.openDescriptors()).isLessThanOrEqualTo(descriptors);
    }

    @Test
    void aFolderTakesCompressedJournalFilesAndNothingElse() throws IOException {
        Command.shell(
                        "cd \"$2\"; xz <\"$1\" >a.journal~.xz; gzip <\"$1\" >a.journal.gz; echo notes | gzip >notes.gz",
                        original,
                        scratch)
                .succeed();
        Files.write(scratch.resolve("b.export"), Journals.entry(0, 0, 9, "MESSAGE=ignored"));
        try (Journal journal = Journal.openDirectory(scratch)) {
            assertThat(journal.entries().toList()).isEqualTo(entries);
            assertThat(journal.unreadable()).isEmpty();
            assertThat(journal.files()).hasSize(2);
        }
    }

    @Test
    void formsMixAndWhatTheyShareComesOnce() throws IOException {
        Path later = Journals.write(scratch.resolve("later.journal"), Samples.numbered(70, 72));
        Path json = Files.write(scratch.resolve("a"), printed(Format.JSON, 25, 60));
        Path export = Files.write(scratch.resolve("b"), printed(Format.EXPORT, 0, 35));
        try (Journal journal = Journal.openFiles(later, json, export)) {
            assertThat(messages(journal.entries()))
                    .hasSize(62)
                    .startsWith(messages(Seq.from(entries)).toArray(String[]::new));
        }
    }

    @Test
    void aStreamIsReadOnceUnlessItHasBeenKept() {
        try (Journal once = stream(printed(Format.EXPORT, 20, 30));
                Journal kept = stream(printed(Format.EXPORT, 0, 30));
                JournalCursor cursor = kept.cursor()) {
            List<ErrnoException> warnings = new ArrayList<>();
            once.onWarning(warnings::add);
            assertThat(once.entries().after(entries.get(3).cursor()).count()).isEqualTo(10);
            assertThat(warnings).singleElement().asString().contains("cursor is gone");
            assertThatThrownBy(once.entries()::count).hasMessageContaining("only once");
            assertThat(cursor.skip(25) + cursor.skip(-3)).isEqualTo(22);
            assertThat(cursor.label()).isEqualTo(entries.get(21).cursor());
            assertThat(kept.entries().count()).isEqualTo(30);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"EXPORT", "JSON", "JSON_PRETTY"})
    void aTextThatIsCutAnywhereGivesItsEntriesAndThenThePlace(Format format) {
        byte[] text = printed(format, 17, 20);
        for (int size = printed(format, 17, 19).length + 1;
                size < text.length - (format == Format.EXPORT ? 0 : 1);
                size++) {
            List<JournalEntry> read = new ArrayList<>();
            try (Journal journal = stream(Arrays.copyOf(text, size))) {
                assertThatThrownBy(() -> journal.entries().forEach(read::add))
                        .hasMessageContainingAll("the pipe", "cut off, in entry 3");
            }
            assertThat(contents(read)).isEqualTo(contents(entries.subList(17, 19)));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "xz", "zstd"})
    void aCompressedStreamGivesItsEntriesAtOnceAndIsKnownToBeCutOff(String packer) throws IOException {
        Path text = Files.write(scratch.resolve("text"), printed(Format.EXPORT, 20, 30));
        byte[] one = Command.shell(packer + " <\"$1\"", text).succeed().bytes();
        byte[] cut = ByteBuffer.allocate(one.length * 2 - 3)
                .put(one)
                .put(one, 0, one.length - 3)
                .array();
        List<JournalEntry> read = new ArrayList<>();
        try (Journal journal = stream(cut)) {
            assertThatThrownBy(() -> journal.entries().forEach(read::add)).hasMessageContaining("cut off");
        }
        assertThat(read).hasSizeGreaterThanOrEqualTo(10);
    }

    @Test
    void closingEndsAReaderThatWaitsForItsStream() throws IOException {
        Pipe pipe = Pipe.open();
        try (Pipe.SinkChannel writer = pipe.sink()) {
            writer.write(ByteBuffer.wrap(printed(Format.EXPORT, 20, 21)));
            Journal journal = Journal.openStream(Channels.newInputStream(pipe.source()), "the pipe");
            CompletableFuture<JournalEntry> first = new CompletableFuture<>();
            CompletableFuture<Void> reading = CompletableFuture.runAsync(
                    () -> journal.entries().forEach(first::complete), Thread.ofPlatform()::start);
            assertThat(first.join().message()).isEqualTo("m30");
            journal.close();
            assertThatThrownBy(reading::join).hasMessageContaining("closed");
        }
    }

    @Test
    void takesTextAsWindowsOrATerminalOrJqLeavesIt() {
        String export = new String(printed(Format.EXPORT, 4, 7), ISO_8859_1).replace("\n", "\r\n");
        String json = new String(printed(Format.JSON, 4, 7), UTF_8).strip();
        for (byte[] text : List.of(
                export.getBytes(ISO_8859_1),
                ("\uFEFF" + json.replace("\n", "\r\n")).getBytes(StandardCharsets.UTF_16LE),
                ("\uFEFF\n[\n" + json.replace("\n", ",") + "]").getBytes(UTF_8))) {
            try (Journal journal = stream(text)) {
                assertThat(contents(journal.entries())).isEqualTo(contents(entries.subList(4, 7)));
            }
        }
    }

    @Test
    void aNullIsAMissingValueAndIsReportedOnce() {
        try (Journal journal =
                stream("{\"__REALTIME_TIMESTAMP\":5,\"A\":null,\"B\":[null,\"x\",[255]],\"C\":3}".getBytes(UTF_8))) {
            List<ErrnoException> warnings = new ArrayList<>();
            journal.onWarning(warnings::add);
            JournalEntry entry = journal.entries().first().orElseThrow();
            assertThat(Arrays.asList(entry.field("A"), entry.field("B"), entry.field("C")))
                    .containsExactly(null, List.of("x", Bytes.of(new byte[] {-1})), "3");
            assertThat(warnings).singleElement().asString().contains("--all");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            Nov 14 22:13:20 host app[1]: hello | journalctl -o export
            `[    5.000000] host app: hello`   | journalctl -o export
            A=1~not a field~~                  | 'not a field' is not the name
            MESSAGE=undated~~                  | no __REALTIME_TIMESTAMP
            A=1~BIG~zzzzzzzz                   | over the limit
            {"A": [1, 256]}                    | from 0 to 255
            {"A": "b"] "C": "d"}               | in entry 1 on line 1
            """)
    void saysWhatIsWrong(String text, String cause) {
        assertThatThrownBy(() -> {
                    try (Journal journal = stream(text.replace('~', '\n').getBytes(UTF_8))) {
                        journal.entries().count();
                    }
                })
                .isInstanceOf(ErrnoException.class)
                .hasMessageContaining(cause);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {"__REALTIME_TIMESTAMP":"5000000","host":{"a":[1]},"k8s.pod":"x","MESSAGE":"boom"} | 'host'
            __REALTIME_TIMESTAMP=5000000~host=web~log.level=3~MESSAGE=boom~~                   | 'host'
            __CURSOR=redacted~__REALTIME_TIMESTAMP=5000000~MESSAGE=boom~~-- cursor: s=0;i=1~   |
            {"__CURSOR":"s=abc;i=7","__REALTIME_TIMESTAMP":"5000000","MESSAGE":"boom"}         |
            -- Logs begin at noon --~{"__REALTIME_TIMESTAMP":5000000,"MESSAGE":"boom"}~-- cursor: s=0~ |
            {"_PID":null,"time":"1970-01-01T01:00:05+01:00","MESSAGE":"boom"}                  |
            """)
    void readsLogsAsPeopleSendThem(String text, String warnedOf) {
        try (Journal journal = stream(text.replace('~', '\n').getBytes(UTF_8))) {
            List<String> warnings = new ArrayList<>();
            journal.onWarning(warning -> warnings.add(warning.getMessage()));
            assertThat(journal.entries().map(JournalEntry::toString).toList())
                    .containsExactly("1970-01-01T00:00:05Z boom");
            assertThat(warnings).hasSize(warnedOf == null ? 0 : 1).allMatch(warning -> warning.contains(warnedOf));
        }
    }

    @Test
    void aQuietHostsFileIsPassedOver() throws IOException {
        Path empty = Files.writeString(scratch.resolve("empty"), "");
        Path remark = Files.writeString(scratch.resolve("remark"), "-- No entries --\n");
        try (Journal journal = Journal.openFiles(empty, original, remark)) {
            assertThat(journal.entries().toList()).isEqualTo(entries);
            assertThat(journal.isIndexed()).isTrue();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "tar c ., tar xf",
        "tar cz ., tar xf",
        "python3 -m zipfile -c ../z LOGFILES; cat ../z, unzip",
        "xz -F lzma <LOGFILES, unlzma"
    })
    void anArchiveIsNamedWithTheCommandThatUnpacksIt(String pack, String unpack) throws IOException {
        Path inside = Files.createDirectory(scratch.resolve("inside"));
        Files.write(inside.resolve("LOGFILES"), printed(Format.EXPORT, 20, 22));
        byte[] archive = Command.shell("cd \"$1\"; " + pack, inside).succeed().bytes();
        Path file = Files.write(scratch.resolve("attachment"), archive);
        assertThatThrownBy(() -> Journal.openFiles(file)).hasMessageContainingAll("attachment", "'" + unpack + "'");
    }

    @Test
    void aJournalThatWouldUnpackBeyondTheLimitIsRefusedByItsHeader() throws IOException {
        byte[] header = Arrays.copyOf(Files.readAllBytes(original), 512);
        ByteBuffer.wrap(header).order(ByteOrder.LITTLE_ENDIAN).putLong(96, 5L << 30);
        assertThatThrownBy(() -> stream(header)).hasMessageContaining("limit of 4 GiB");
    }

    @Test
    void aSmallHeapReadsALongStreamInBothDirectionsAndRefusesAnEndlessEntry() {
        assertThat(Command.java(Flood.class, "-Xmx32m").succeed().lines())
                .satisfiesExactly(
                        counts -> assertThat(counts).isEqualTo("100000 100000"),
                        export -> assertThat(export).contains("over the limit of 1 MiB"),
                        json -> assertThat(json).containsPattern("over the limit|exceeds the maximum"),
                        bytes -> assertThat(bytes).contains("over the limit of 1 MiB"));
    }

    static final class Flood {
        public static void main(String[] args) {
            String entry = "__REALTIME_TIMESTAMP=1\nMESSAGE=" + "x".repeat(600) + "\n\n";
            try (Journal forwards = repeating("", entry, 100_000);
                    Journal backwards = repeating("", entry, 100_000)) {
                System.out.println(forwards.entries().count() + " "
                        + backwards.entriesBackwards().count());
            }
            for (String start : List.of("MESSAGE=", "{\"MESSAGE\":\"", "{\"MESSAGE\":[")) {
                try (Journal journal = repeating(start, "1,".repeat(500), Integer.MAX_VALUE)) {
                    journal.entries().count();
                } catch (ErrnoException refused) {
                    System.out.println(refused.getMessage());
                }
            }
        }

        private static Journal repeating(String start, String text, int times) {
            byte[] part = text.getBytes(UTF_8);
            return Journal.openStream(
                    new Blocks() {
                        private int given = -1;

                        @Override
                        protected ByteBuffer next() {
                            return ++given > times ? null : ByteBuffer.wrap(given == 0 ? start.getBytes(UTF_8) : part);
                        }
                    },
                    "the flood");
        }
    }

    @Test
    void theLatestBootOfATextIsTheOneThatEndsIt() {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        List.of(1, 2, 1).forEach(boot -> text.writeBytes(Journals.entry(text.size(), text.size(), boot, "MESSAGE=m")));
        try (Journal journal = stream(text.toByteArray())) {
            assertThat(journal.boots())
                    .map(boot -> boot.id().toString().charAt(0))
                    .containsExactly('2', '1');
        }
    }

    @Test
    void anExportWithTarsMagicInABinaryFieldIsRead() {
        String start = "__REALTIME_TIMESTAMP=1\nMESSAGE=m\nBLOB\n\0\2\0\0\0\0\0\0";
        String blob = "\0".repeat(257 - start.length()) + "ustar";
        try (Journal journal =
                stream((start + blob + "\0".repeat(512 - blob.length()) + "\n\n").getBytes(ISO_8859_1))) {
            assertThat(messages(journal.entries())).containsExactly("m");
        }
    }
}
