package dev.spelunk.cli.systemd;

import static dev.spelunk.cli.Cli.spelunk;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.cli.Cli;
import dev.spelunk.fun.Seq;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import dev.spelunk.rigs.Rig;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JournalCommandTest {
    private static final String FIRST_BOOT = "1".repeat(32);

    @TempDir
    static Path folder;

    @TempDir
    Path scratch;

    @BeforeAll
    static void writeAJournal() {
        List<List<Object>> senders = List.of(
                List.of("_SYSTEMD_UNIT=web.service", "SYSLOG_IDENTIFIER=web", "_PID=7", "_SYSTEMD_SLICE=shop.slice"),
                List.of("UNIT=web.service", "_PID=1", "_SYSTEMD_CGROUP=/init.scope", "SYSLOG_IDENTIFIER=systemd"),
                List.of("UNIT=web.service", "_PID=666", "TAG=a", "TAG=b"),
                List.of("_SYSTEMD_UNIT=db.service", "SYSLOG_IDENTIFIER=db", "TAG=b", "BLOB=\0\1"),
                List.of("_TRANSPORT=kernel", "SYSLOG_IDENTIFIER=kernel", "TAG=a"),
                List.of(
                        "_SYSTEMD_USER_UNIT=web.service",
                        "_UID=" + Command.of("id", "-u").text()),
                List.of("OBJECT_SYSTEMD_UNIT=db.service", "_UID=0"));
        List<byte[]> entries = new ArrayList<>();
        for (int i = 0; i < 60; i++) {
            List<Object> pairs = new ArrayList<>(senders.get(i % senders.size()));
            pairs.addAll(List.of("MESSAGE=" + (i % 2 == 0 ? "Even " : "odd\n<b>") + i, "PRIORITY=" + i % 8));
            entries.add(Journals.entry(i * 1_000_000L, i, 1 + i / 20, pairs.toArray()));
        }
        Journals.write(folder.resolve("system.journal"), entries.subList(0, 30));
        Journals.write(folder.resolve("user-" + Command.of("id", "-u").text() + ".journal"), entries.subList(30, 60));
    }

    private static Command ours(Object... flags) {
        return spelunk("journal", "-D", folder).with(flags).env("TZ", "Europe/Berlin");
    }

    private static Command theirs(Object... flags) {
        return Command.of("journalctl", "-D", folder).with(flags).env("TZ", "Europe/Berlin");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--no-pager",
                "-o|export|-r",
                "-o|cat|--system|-n",
                "-u|web|-u|d*|-p|1..warning",
                "-u|shop.slice|-t|web|-t|db|-n3",
                "-b|-1|-p|err",
                "-b|TAG=a|TAG=b|_PID=666|+|SYSLOG_IDENTIFIER=db",
                "--boot=11111111111111111111111111111111+1|-k",
                "-k|-r|-n|2",
                "-b|1|-n|all",
                "-S|2023-11-14 23:13:25|-U|@1700000030|-q",
                "-S|@1700000025|-U|@1700000040|-r|-n|3",
                "-S|yesterday",
                "-U|-1h|-n|2",
                "-q|-g|^even [[:digit:]]$",
                "-q|-g|Even|-n|2",
                "--list-boots"
            })
    void printsWhatJournalctlPrints(String flags) {
        List<String> words = List.of(flags.split("\\|", -1));
        assertThat(ours(words).succeed().out())
                .isNotEmpty()
                .isEqualTo(theirs(words).succeed().out());
    }

    @Test
    void printsTheSameJsonAndExportAsJournalctl() {
        List<Path> folders = new ArrayList<>(Journals.unpackPublic(scratch));
        folders.add(folder);
        for (Path each : folders) {
            Journals.assertSameJson(
                    spelunk("journal", "-D", each, "-o", "json").succeed().bytes(),
                    Command.of("journalctl", "-D", each, "-o", "json", "--all")
                            .succeed()
                            .bytes());
        }
        List<Object> flags = List.of("--file", folders.getFirst().resolve("*.journal*"), "-b", "-o", "export");
        assertThat(spelunk("journal", flags).succeed().bytes())
                .isEqualTo(Command.of("journalctl", flags).succeed().bytes());
    }

    @Test
    void listsValuesAndNames() {
        for (List<String> flags : List.of(List.of("-F", "_SYSTEMD_UNIT"), List.of("-N"))) {
            assertThat(ours(flags).succeed().lines())
                    .containsExactlyInAnyOrderElementsOf(theirs(flags).succeed().lines());
        }
        assertThat(ours("--list-boots", "-o", "json", "--limit", 1).text())
                .contains("\"index\":-2", FIRST_BOOT, "\"first_entry\":" + Journals.EPOCH);
    }

    @Test
    void sharesCursorsAndCursorFilesWithJournalctl() throws IOException {
        Path file = scratch.resolve("cursor");
        List<Object> flags = List.of("--cursor-file", file, "-o", "export");
        String inTurns = ours(flags, "-U", "@1700000010").succeed().out()
                + theirs(flags, "-n", 5).succeed().out()
                + ours(flags, "--limit", 20).succeed().out();
        String cursor = Files.readString(file).strip();
        inTurns += ours(flags).succeed().out()
                + ours(flags).succeed().out()
                + theirs(flags).succeed().out();
        assertThat(inTurns).isEqualTo(theirs("-o", "export").succeed().out());
        for (String flag : List.of("--cursor", "--after-cursor")) {
            assertThat(ours(flag, cursor, "-n", 2).text())
                    .isEqualTo(theirs(flag, cursor, "-n", 2).text());
        }
    }

    @Test
    void saysThatACursorIsGoneAndRepeatsRatherThanLoses() {
        Command.Result result = ours(
                        "--after-cursor", "s=%s;i=1;t=f0000000000000".formatted("9".repeat(32)), "-o", "json")
                .succeed();
        assertThat(result.lines()).hasSize(60);
        assertThat(result.err()).hasLineCount(1).contains("cursor is gone");
    }

    @Test
    void savesNoCursorForOutputThatWasLost() {
        Path file = scratch.resolve("cursor");
        assertThat(ours("--cursor-file", file)
                        .under("sh", "-c", "\"$@\" >/dev/full", "sh")
                        .run()
                        .status())
                .isOne();
        assertThat(file).doesNotExist();
    }

    @Test
    void followsAndKeepsItsPlaceWhenItIsStopped() throws IOException, InterruptedException {
        Path live = Files.createDirectory(scratch.resolve("live"));
        Path file = scratch.resolve("cursor");
        Journals.write(
                live.resolve("a.journal"),
                List.of(Journals.entry(0, 0, 1, "MESSAGE=a"), Journals.entry(1, 1, 1, "MESSAGE=b")));
        Process process = spelunk("journal", "-D", live, "-fn", 1, "-o", "cat", "--cursor-file", file)
                .builder()
                .start();
        try {
            BufferedReader lines = process.inputReader(UTF_8);
            assertThat(lines.readLine()).isEqualTo("b");
            Journals.write(live.resolve("b.journal"), List.of(Journals.entry(2, 2, 1, "MESSAGE=c")));
            assertThat(lines.readLine()).isEqualTo("c");
            process.toHandle().destroy();
            process.waitFor();
        } finally {
            process.destroyForcibly();
        }
        assertThat(Command.of(
                                "journalctl",
                                "-D",
                                live,
                                "-c",
                                Files.readString(file).strip(),
                                "-o",
                                "cat")
                        .text())
                .isEqualTo("c");
    }

    @Test
    void takesTheFlagsOfEveryListing() {
        assertThat(Cli.objects(ours(
                        "-w",
                        "_PID > 100",
                        "--sort",
                        "-time",
                        "--limit",
                        1,
                        "--fields",
                        "text=MESSAGE,TAG",
                        "-o",
                        "json")))
                .containsExactly(Map.of("text", "Even 58", "TAG", List.of("a", "b")));
        assertThat(ours("-w", "PRIORITY == 0", "-n", 2, "-o", "cat").succeed().lines())
                .containsExactly("Even 48", "Even 56");
        assertThat(ours("-p", 2, "-u", "web", "--explain").text())
                .contains("match PRIORITY=0|1|2", "_SYSTEMD_UNIT=web.service");
        assertThat(ours("-n", 1, "-o", "html").text()).contains("&lt;b&gt;59").doesNotContain("<b>59");
    }

    @ParameterizedTest
    @CsvSource({
        "-S|soon, 2, not a time",
        "-p|loud, 2, not a priority",
        "message=x, 2, not a match",
        "+|A=1, 2, between two matches",
        "-g|(, 2, --grep",
        "-f|-r, 2, does not go with",
        "-b|7, 1, no boot 7",
        "-c|junk, 1, not a journal cursor",
        "--vacuum-size|1G, 2, '--vacuum-size changes the journal, which spelunk only reads: use journalctl'",
        "--verify-key=x, 2, --verify-key is not supported",
        "--facility|loud, 2, not a facility",
        "-I, 2, one unit",
        "-B|2, 2, give -g or -w",
        "-g|a|-C|-1, 2, from 0 to",
        "--count-by|time:1x, 2, not a length of time",
        "--count-by|PRIORITY:1h, 2, not a time",
        "--count-by|PRIORITY|-o|verbose, 2, does not go with",
        "-q|-g|absent, 1, no message matches"
    })
    void saysInOneLineWhatIsWrong(String flags, int status, String cause) {
        Command.Result result = ours(List.of(flags.split("\\|", -1))).run();
        assertThat(result.status()).isEqualTo(status);
        assertThat(result.err()).hasLineCount(1).contains(cause);
        assertThat(result.out()).isEmpty();
    }

    @Test
    void warnsOfAFolderWithoutJournalFiles() {
        assertThat(spelunk("journal", "-D", scratch).succeed().err())
                .contains("no journal files were found in " + scratch);
    }

    @Test
    void countsByAFieldOrByTimeFromTheIndexesAsFromAStream() {
        String export = ours("-o", "json").text();
        Map<String, String> expected = Map.of(
                "SYSLOG_IDENTIFIER|-p|0..2", "SYSLOG_IDENTIFIER,count\n,10\nsystemd,4\nweb,4\ndb,3\nkernel,3",
                "TAG|--sort|-TAG|--limit|1", "TAG,count\nb,18",
                "time:20s|-u|db", "time,count\n2023-11-14T22:13:20Z,5\n2023-11-14T22:13:40Z,6\n2023-11-14T22:14:00Z,6",
                "time:1d", "time,count\n2023-11-13T23:00:00Z,60",
                "time|-g|Even [02]$",
                        "time,count\n"
                                + Seq.range(0, 21)
                                        .map(i -> Instant.ofEpochMilli(Journals.EPOCH / 1000 + i * 100L)
                                                + (i % 20 == 0 ? ",1" : ",0"))
                                        .join("\n"));
        expected.forEach((flags, counts) -> {
            List<String> words = List.of(("-o|csv|--count-by|" + flags).split("\\|", -1));
            assertThat(ours(words).text()).as(flags).isEqualTo(counts);
            assertThat(spelunk("journal", "--file", "-", words)
                            .env("TZ", "Europe/Berlin")
                            .input(export)
                            .text())
                    .as(flags)
                    .isEqualTo(counts);
        });
        assertThat(ours("--count-by", "TAG").succeed().lines())
                .containsExactly(
                        "TAG     COUNT",
                        "(none)     34  " + "█".repeat(40),
                        "b          18  " + "█".repeat(21) + "▎",
                        "a          17  " + "█".repeat(20));
        assertThat(ours("--count-by", "tag").succeed().err()).contains("did you mean TAG?");
        assertThat(ours("--count-by", "TAG", "-o", "html").text()).contains("<meter class=\"bar\" value=\"1.0\">");
    }

    @Test
    void aMisspeltFieldGetsOneWarningWithTheLikelyName() {
        Map<String, String> slips = Map.of(
                "--fields|time,message", "--fields: rows seldom have a field message; did you mean MESSAGE?",
                "--sort|-priority", "--sort: rows seldom have a field priority; did you mean PRIORITY?",
                "-w|PRIORTY <= 3", "--where: rows seldom have a field PRIORTY; did you mean PRIORITY?",
                "-w|TGA == 'a'", "--where: no row has the field 'TGA'; did you mean TAG?",
                "--count-by|TGA", "--count-by: no row has the field 'TGA'; did you mean TAG?");
        slips.forEach((flags, warning) -> assertThat(
                        ours(List.of(flags.split("\\|", -1))).succeed().err())
                .isEqualTo("spelunk: warning: " + warning + "\n"));
        assertThat(ours("-w", "TAG == 'none' -- a comment", "--fields", "TAG")
                        .succeed()
                        .err())
                .isEmpty();
    }

    @Test
    void showsEachEntryOfAStreamAsItComesAndThenSaysWhereItWasCutOff() throws IOException, InterruptedException {
        Process process = spelunk("journal", "--file", "-", "-w", "PRIORITY == 3", "-o", "cat")
                .builder()
                .start();
        try {
            OutputStream in = process.getOutputStream();
            BufferedReader lines = process.inputReader(UTF_8);
            for (int i = 0; i < 3; i++) {
                in.write(Journals.entry(i, i, 1, "MESSAGE=no", "PRIORITY=6"));
                in.write(Journals.entry(i, i, 1, "MESSAGE=m" + i, "PRIORITY=3"));
                in.flush();
                assertThat(lines.readLine()).isEqualTo("m" + i);
            }
            in.write("MESSAGE=hal".getBytes(UTF_8));
            in.close();
            assertThat(process.errorReader(UTF_8).readLine()).contains("standard input", "cut off, in entry 7 at byte");
            assertThat(process.waitFor()).isOne();
        } finally {
            process.destroyForcibly();
        }
    }

    @Test
    void followingStartsInTheLatestBoot() throws IOException {
        Process process = ours("-f", "-t", "db", "-o", "cat", "--output-fields", "PRIORITY")
                .builder()
                .start();
        try {
            assertThat(process.inputReader(UTF_8).lines().limit(3)).containsExactly("5", "4", "3");
        } finally {
            process.destroyForcibly();
        }
    }

    @Test
    void saysWhenPermissionsHideEntries() {
        Command.shell("cp \"$1\"/* \"$2\"; chmod 0 \"$2\"/system.journal", folder, scratch)
                .succeed();
        Command command = spelunk("journal", "-D", scratch, "-n", 1, "-o", "cat");
        Command limited = Rig.isRoot() ? command.under("setpriv", "--bounding-set=-all", "--inh-caps=-all") : command;
        Command.Result result = limited.succeed();
        assertThat(result.out()).contains("59");
        assertThat(result.err()).hasLineCount(1).contains("permissions hide", "system.journal");
        assertThat(limited.with("--system").run().status()).isOne();
    }
}
