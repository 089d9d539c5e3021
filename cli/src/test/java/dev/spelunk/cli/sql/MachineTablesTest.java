package dev.spelunk.cli.sql;

import static dev.spelunk.cli.Cli.spelunk;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.cli.Cli;
import dev.spelunk.cli.systemd.JournalPlace;
import dev.spelunk.fun.RowField;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.InnerTests;
import dev.spelunk.rigs.PrivateBus;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

class MachineTablesTest {
    /** Whatever the script starts ends with the command, since that is the namespace's first process. */
    private static Command after(String script, Command command) {
        return command.under("unshare", "-Cpf", "--mount-proc", "bash", "-euc", script + "\n\"$@\"", "bash")
                .isolated("mount -t sysfs sysfs /sys");
    }

    @TestFactory
    List<DynamicTest> onAServerInTrouble() {
        Rig.requireTools("python3", "ip", "ss", "lsof", "fincore", "free", "nsenter", "prlimit");
        return InnerTests.run(java -> after("", java).env("REAL_ROOT", Rig.isRoot()), QuestionsOnAServer.class);
    }

    @Test
    void whatPermissionsHideIsSaidOnce() {
        String listener = """
                read -r < <(python3 -c 'import socket,time; s=socket.socket(); s.bind(("",8080)); s.listen(); print(flush=True); time.sleep(600)')
                """;
        for (String statement : List.of(
                "select p.name, s.local_port from sockets s join processes p using (pid) where s.state = 'listen'",
                "select path from open_files",
                "select pss, exe from processes")) {
            assertThat(powerless(listener, statement).err().lines())
                    .as(statement)
                    .singleElement()
                    .asString()
                    .contains("permissions hide");
        }
        assertThat(powerless(listener, "select pid from sockets where local_port = 1")
                        .err())
                .isEmpty();
        assertThat(powerless(listener, "select name, local_port from processes, sockets")
                        .err())
                .isEmpty();
    }

    @Test
    void cachedPagesThatTheKernelWouldLieAboutAreHidden() {
        Rig.require(Rig.isRoot(), "root, to give a file away");
        Command.Result result = powerless(
                "mount -t tmpfs none /mnt; truncate -s 1M /mnt/{a,b}; chown 1 /mnt/*",
                "select count(cached) from files('/mnt')");
        assertThat(result.lines()).containsExactly("0");
        assertThat(result.err().lines()).singleElement().asString().contains("permissions hide");
    }

    private static Command.Result powerless(String script, String statement) {
        Command command = spelunk("sql", "--no-header", "-o", "tsv", statement);
        return after(script, command.under("setpriv", "--bounding-set", "-all", "--inh-caps", "-all"))
                .succeed();
    }

    /** A FUSE mount whose server never answers. */
    @Test
    void aMountThatHangsHoldsUpOnlyItsOwnSizes() {
        Rig.require(Files.isWritable(Path.of("/dev/fuse")), "/dev/fuse");
        String hanging = """
                exec 9<>/dev/fuse
                python3 -c 'import ctypes; assert not ctypes.CDLL(None).mount(b"x", b"/mnt", b"fuse", 0, b"fd=9,rootmode=40000,user_id=0,group_id=0")'
                ! timeout -s KILL 0.3 df /mnt || exit 1
                """;
        String statement =
                "select *, (select size from mounts where target = '/proc' and size is not null) from mounts where target = '/mnt'";
        assertThat(after(hanging, spelunk("sql", "-o", "tsv", statement).under("timeout", "-s", "KILL", 120))
                        .text())
                .contains("\tfuse\t");
    }

    @Test
    void aTimeMeansTheSameInEveryCommandAndSaysItsZone(@TempDir Path folder) throws IOException {
        Path log = Files.writeString(
                folder.resolve("a.json"), "{\"__REALTIME_TIMESTAMP\":\"1714557600000000\",\"MESSAGE\":\"boom\"}\n");
        for (String bound : List.of("05:59", "08:00")) {
            List<Object> flags = List.of("--file", log, "-o", "json", "-w", "time > '2024-05-01 " + bound + "'");
            assertThat(spelunk("sql", "select max(time) as time from journal", flags)
                            .env("TZ", "America/New_York")
                            .text())
                    .isEqualTo(spelunk("journal", "--fields", "time", flags)
                            .env("TZ", "America/New_York")
                            .text())
                    .isEqualTo(bound.equals("08:00") ? "" : "{\"time\":\"2024-05-01T10:00:00Z\"}");
        }
    }

    @Test
    void theCatalogHasEveryColumnWithItsType(@TempDir Path folder) throws IOException {
        try (PrivateBus bus = new PrivateBus(folder)) {
            Command.inside(MachineTablesTest.class, "compareCatalog")
                    .env("DBUS_SYSTEM_BUS_ADDRESS", bus.address)
                    .succeed();
        }
    }

    static void compareCatalog() {
        try (Tables tables = new Tables(new JournalPlace(), "", Cli.output())) {
            assertThat(Catalog.columns()
                            .map(row -> "" + row.field("table"))
                            .distinct()
                            .toList())
                    .containsExactlyInAnyOrderElementsOf(tables.names());
            for (String table : tables.names()) {
                assertThat(Catalog.columns()
                                .where("table == ? and type != 'argument' and meaning != ''", table)
                                .map(row -> row.field("column") + ": " + row.field("type")
                                        + ("" + row.field("meaning")).endsWith("only if named"))
                                .toList())
                        .as(table)
                        .containsExactlyElementsOf(tables.fields(table).stream()
                                .map(MachineTablesTest::describe)
                                .toList());
            }
        }
    }

    private static String describe(RowField field) {
        return field + (field.choices().isEmpty() ? "" : ": " + String.join(", ", field.choices())) + field.isCostly();
    }
}
