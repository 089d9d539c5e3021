package dev.spelunk.cli;

import static dev.spelunk.cli.Cli.objects;
import static dev.spelunk.cli.Cli.spelunk;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqlCommandTest {
    @TempDir
    static Path folder;

    private static Path journal;

    @BeforeAll
    static void writeJournal() {
        journal = Journals.write(
                folder.resolve("a.journal"),
                List.of(
                        Journals.entry(
                                0,
                                1,
                                1,
                                "MESSAGE=Failed password for a from ::1 port 7",
                                "PRIORITY=3",
                                "_COMM=sshd",
                                "_PID=10"),
                        Journals.entry(1_500_000, 2, 1, "MESSAGE=two", "PRIORITY=6", "_PID=9", "TAG=a", "TAG=b")));
    }

    private static Command sql(Object... flags) {
        return spelunk("sql", "--file", journal, "-o", "json").with(flags);
    }

    @Test
    void theJournalHasNumbersTimesAndAnyField() {
        assertThat(sql("select _PID, time, TAG, _PID = 9 from journal order by _PID")
                        .succeed()
                        .lines())
                .containsExactly(
                        "{\"_PID\":9,\"time\":\"2023-11-14T22:13:21.500Z\",\"TAG\":\"[\\\"a\\\",\\\"b\\\"]\",\"_PID = 9\":1}",
                        "{\"_PID\":10,\"time\":\"2023-11-14T22:13:20Z\",\"TAG\":null,\"_PID = 9\":0}");
    }

    @Test
    void aDoubtfulConstantGetsAWarning() {
        assertThat(sql("select 1 from journal where PRIORITY <= 'err'")
                        .succeed()
                        .err())
                .startsWith("spelunk: warning: PRIORITY holds numbers");
    }

    @Test
    void filesJoinUsersAsFindNamesThem() throws IOException {
        Path tree = Files.createDirectories(folder.resolve("tree/conf.d")).getParent();
        for (String name : List.of("a.tar.gz", ".profile", "end.", "conf.d/b.gz")) {
            Files.writeString(tree.resolve(name), "1");
        }
        String statement = "select count(*) as n, u.name || ' ' || f.\"group\" as owner from files('" + tree
                + "') f join users u using (uid) where extension is not null and f.user = u.name";
        assertThat(objects(sql().input(statement)))
                .containsExactly(Map.of(
                        "n",
                        2L,
                        "owner",
                        Command.of("find", tree, "-maxdepth", 0, "-printf", "%u %g")
                                .text()));
    }

    @Test
    void aStatementComesFromAFileAsAnEditorSavedIt() throws IOException {
        Path file = Files.writeString(
                folder.resolve("q.sql"), "-- note\r\nselect '=é' as a,\r\n nosuch", StandardCharsets.UTF_16);
        Command.Result wrong = sql("--from", file).run();
        assertThat(List.of(wrong.status(), wrong.err()))
                .containsExactly(2, "spelunk: no such column 'nosuch' at line 3, column 2\n");
        assertThat(spelunk("sql", "-o", "csv", "select '=é' as \"a=b\"").text()).isEqualTo("a=b\n'=é");
    }

    @Test
    void aLibraryIsLoadedOnlyForItsTable() {
        assertThat(sql("select count(*) > 0 as n from processes where name != 'devices'")
                        .withoutLibrary("libudev.so.1")
                        .text())
                .isEqualTo("{\"n\":1}");
        assertThat(sql("select * from devices")
                        .withoutLibrary("libudev.so.1")
                        .run()
                        .err())
                .contains("libudev1");
    }

    @Test
    void theColumnsAreExplainedWithoutABusOrAJournal() {
        Command.Result listed = spelunk("sql", "--tables", "-o", "tsv")
                .env("DBUS_SYSTEM_BUS_ADDRESS", "unix:path=" + folder + "/none")
                .succeed();
        assertThat(listed.err()).isEmpty();
        assertThat(listed.lines())
                .contains("units\tactive\ttext\tIts state, such as active or failed")
                .anyMatch(line -> line.startsWith("events\tfile\targument\t"));
    }
}
