package dev.spelunk.cli.systemd;

import static dev.spelunk.cli.Cli.spelunk;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Context, patterns and counts, and output that scripts read. */
class IncidentCommandTest {
    @TempDir
    static Path folder;

    /** 40 entries, an hour apart. Two of web's are panics, and the kernel's have no unit. */
    @BeforeAll
    static void writeAJournal() {
        Journals.write(
                folder.resolve("a.journal"),
                IntStream.range(0, 40)
                        .mapToObj(i -> Journals.entry(
                                i * 3_600_000_000L,
                                i,
                                1,
                                "MESSAGE=" + (i == 10 || i == 30 ? "panic at " : "request ") + i,
                                "PRIORITY=" + (i % 10 == 0 ? 3 : 6),
                                "_HOSTNAME=host",
                                "SYSLOG_IDENTIFIER=app",
                                i % 4 == 0
                                        ? "_TRANSPORT=kernel"
                                        : "_SYSTEMD_UNIT=" + (i % 2 == 0 ? "web" : "db") + ".service"))
                        .toList());
    }

    private static Command ours(String flags) {
        return spelunk("journal", "-D", folder, List.of(flags.split("\\|", -1))).env("TZ", "America/New_York");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            -u|web|-g|panic|-B|1|-o|short-unix|-W  ; 6 10 -- 26 30
            -g|panic|-C1|-n|1|-o|short             ; 29 30 31
            -g|panic|-B2|-r|-n|1|-o|short          ; 30 29 28
            -w|PRIORITY == 3|-B1|-n|2|-o|cat       ; 19 20 29 30
            -g|panic|-A|2|-n|+1|--fields|MESSAGE|--no-header ; 10 11 12
            -g|panic|-A1|-f|-U|@1700120000|-o|short ; 10 11 -- 30 31
            """)
    void showsTheEntriesAroundEachMatch(String flags, String numbers) {
        assertThat(ours(flags).succeed().lines())
                .map(line -> line.replaceFirst(".* ", ""))
                .containsExactly(numbers.split(" ", -1));
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            -p|err|--count-by|_SYSTEMD_UNIT        ; _SYSTEMD_UNIT,count / ,2 / web.service,2
            -p|err|--count-by|_SYSTEMD_UNIT,PRIORITY ; _SYSTEMD_UNIT,PRIORITY,count / ,3,2 / web.service,3,2
            -u|web|--utc|--count-by|time:1d,PRIORITY|--limit|2 ; time,PRIORITY,count / 2023-11-15T00:00:00Z,6,5 / 2023-11-15T00:00:00Z,3,1
            --count-by|pattern|--sort|-first|--limit|1 ; count,first,last,pattern,example / 2,2023-11-15T08:13:20Z,2023-11-16T04:13:20Z,panic at <*>,panic at 10
            -n|+12|--count-by|pattern|--fields|count,pattern ; count,pattern / 11,request <*> / 1,panic at <*>
            """)
    void countsTellTheWholeStory(String flags, String rows) {
        assertThat(ours(flags + "|-o|csv").succeed().lines()).containsExactly(rows.split(" / ", -1));
    }

    @Test
    void sqlFindsThePatternsThatAreNew() {
        assertThat(spelunk(
                                "sql",
                                "-D",
                                folder,
                                "-o",
                                "tsv",
                                "--no-header",
                                "select pattern, count(*) from journal group by pattern having min(time) >= '2023-11-15'")
                        .text())
                .isEqualTo("panic at <*>\t2");
    }

    @Test
    void utcAppliesToTablesAndHistograms() {
        assertThat(ours("--utc|--fields|time|-n|+1|--no-header").text()).isEqualTo("2023-11-14 22:13:20");
        assertThat(ours("--utc|--count-by|time:1d|--no-header").text()).startsWith("2023-11-14 00:00:00   2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"NZST-12NZDT,M9.5.0,M11.3.3/20", "<+0330>-3:30", "GMT+3"})
    void aRuleInTzIsFollowedAsJournalctlFollowsIt(String rule) {
        List<String> flags = List.of("-D", folder.toString(), "-o", "short-full", "-S", "2023-11-15 13:30");
        assertThat(spelunk("journal", flags).env("TZ", rule).succeed().lines())
                .hasSizeBetween(10, 39)
                .isEqualTo(Command.of("journalctl", flags)
                        .env("TZ", rule)
                        .succeed()
                        .lines());
    }

    @Test
    void aValueCannotStartACellOrARowOfTsv() {
        String value = "a\tb\nc\\n\033";
        String json = "{\"__REALTIME_TIMESTAMP\":1,\"A\":\"a\\tb\\nc\\\\n\\u001b\",\"B\":[92,255]}";
        String line = spelunk("journal", "--file", "-", "--fields", "A,B", "-o", "tsv", "--no-header")
                .input(json)
                .text();
        assertThat(line.split("[\t\n]", -1)).hasSize(2).endsWith("\\\\\\xff");
        assertThat(Command.of("/usr/bin/printf", "%b.", line.split("\t", -1)[0]).text())
                .isEqualTo(value + ".");
    }

    @Test
    void realsPrintAsInSqlite3() {
        String select = "select -0.000546, 12345678.9, 100.0, 1e20, -1e-5, 0.1 + 0.2, 1e15, 1e999, 0.0";
        assertThat(spelunk("sql", "-o", "csv", "--no-header", select).text())
                .isEqualTo("-0.000546,12345678.9,100.0,1.0e+20,-1.0e-05,0.3,1.0e+15,Inf,0.0");
    }

    @Test
    void aFollowerEndsWhenItsPipeIsClosed() throws IOException {
        Process follower = ours("-f|-n|1|-o|cat").builder().start();
        try {
            try (BufferedReader lines = follower.inputReader()) {
                assertThat(lines.readLine()).isEqualTo("request 39");
            }
            assertThat(follower.onExit())
                    .succeedsWithin(Duration.ofMinutes(1))
                    .extracting(Process::exitValue)
                    .isEqualTo(0);
        } finally {
            follower.destroyForcibly();
        }
    }

    @Test
    void synchronizingOnExitShowsWhatHasComeAndEndsWell(@TempDir Path own) throws IOException {
        Path file = Journals.write(own.resolve("a.journal"), List.of(Journals.entry(0, 0, 1, "MESSAGE=first")));
        Process follower = spelunk("journal", "-D", own, "-f", "-o", "cat", "--synchronize-on-exit=yes")
                .builder()
                .start();
        try (BufferedReader lines = follower.inputReader()) {
            assertThat(lines.readLine()).isEqualTo("first");
            Command.of("kill", "-STOP", follower.pid()).succeed();
            Journals.write(file, List.of(Journals.entry(1, 1, 1, "MESSAGE=last")));
            Command.shell("kill -TERM $1; kill -CONT $1", follower.pid()).succeed();
            assertThat(lines.lines().toList()).containsExactly("last");
            assertThat(follower.onExit())
                    .succeedsWithin(Duration.ofMinutes(1))
                    .extracting(Process::exitValue)
                    .isEqualTo(0);
        } finally {
            follower.destroyForcibly();
        }
    }

    @Test
    void mergingTakesAwayTheBootThatOtherFlagsImply() {
        assertThat(ours("-m|-k|-e|-o|cat").succeed().lines()).hasSize(10);
    }

    @Test
    void theCommandDoesNotFindItsOwnCommandLine() {
        String word = "no-such-daemon-" + ProcessHandle.current().pid();
        assertThat(spelunk("processes", "--no-header", "-w", "cmdline contains '" + word + "'")
                        .text())
                .isEmpty();
    }
}
