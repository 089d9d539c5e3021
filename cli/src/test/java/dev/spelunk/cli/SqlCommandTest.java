package dev.spelunk.cli;

import static dev.spelunk.cli.Cli.objects;
import static dev.spelunk.cli.Cli.spelunk;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import dev.spelunk.rigs.Rig;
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
                        "{\"_PID\":9,\"time\":\"2023-11-14 22:13:21.500\",\"TAG\":\"[\\\"a\\\",\\\"b\\\"]\",\"_PID = 9\":1}",
                        "{\"_PID\":10,\"time\":\"2023-11-14 22:13:20\",\"TAG\":null,\"_PID = 9\":0}");
    }

    @Test
    void aDoubtfulConstantGetsAWarning() {
        assertThat(sql("select 1 from journal where PRIORITY <= 'err'")
                        .succeed()
                        .err())
                .startsWith("spelunk: warning: PRIORITY holds numbers");
    }

    @Test
    void theManualsStatementsRun() throws IOException {
        String block = Files.readString(Rig.root().resolve("docs/sql.md"))
                .split("```sql\n", 2)[1]
                .split("```", 2)[0];
        List<String> statements = List.of(block.strip().split("\n\n", -1));
        assertThat(statements).hasSize(10);
        Command all = Command.inside(SqlCommandTest.class, "runAll")
                .env("JOURNAL", journal)
                .env("EMPTY", folder);
        assertThat(all.input(block.strip()).succeed().out())
                .contains("\"errors\":1", "\"address\":\"::1\"", "\"mib\":");
    }

    static void runAll() throws IOException {
        for (String statement : new String(System.in.readAllBytes(), StandardCharsets.UTF_8).split("\n\n", -1)) {
            String here = statement.replace("/var/log", System.getenv("EMPTY"));
            assertThat(Spelunk.run("sql", "--file", System.getenv("JOURNAL"), "-o", "json", "--", here))
                    .as(here)
                    .isZero();
        }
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
    void everyTableIsListed() {
        assertThat(objects(sql("--tables").env("DBUS_SYSTEM_BUS_ADDRESS", "unix:path=" + folder + "/none")))
                .contains(Map.of("table", "events", "column", "file", "type", "argument"))
                .map(row -> "" + row.get("table"))
                .containsOnly(
                        "journal files processes sockets mounts users groups devices block_devices inputs events screens units sessions"
                                .split(" ", -1));
    }
}
