package dev.spelunk.libc.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.net.Sockets;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Processes that rename themselves, and ones that end while they are read. */
class ChangingProcessesTest {
    @Test
    void aTitleIsWhatPsShows(@TempDir Path folder) throws IOException {
        Path program = Rig.compileC(folder, "titled", """
                #include <string.h>
                #include <unistd.h>
                int main(int count, char **words) {
                    memset(words[0], 0, words[count - 1] + strlen(words[count - 1]) - words[0]);
                    strcpy(words[0], "worker: idle");
                    return write(1, "\\n", 1) + read(0, words, 1);
                }
                """);
        Process child =
                Command.of(program, "--config", "/etc/worker.conf").builder().start();
        try (var _ = child.getOutputStream()) {
            assertThat(child.inputReader(UTF_8).readLine()).isEmpty();
            ProcessInfo process =
                    ProcessInfo.all().where("pid == ?", child.pid()).first().orElseThrow();
            assertThat(process.field("cmdline") + "\n")
                    .isEqualTo(Command.of("ps", "-o", "args=", child.pid())
                            .succeed()
                            .out());
            assertThat(process.arguments()).hasSize(1);
        }
    }

    @Test
    void aConditionOnPidReadsOneProcessAndCostlyFieldsOfAnEndedOneAreNull() throws IOException {
        Process child = Command.of("cat").builder().start();
        ProcessInfo process =
                ProcessInfo.all().where("pid == ?", child.pid()).first().orElseThrow();
        List<OpenFile> read = new ArrayList<>();
        List<OpenFile> files = OpenFile.all()
                .tapSource(read::add)
                .where("pid == ? and fd == 0", child.pid())
                .toList();
        assertThat(read)
                .isNotEmpty()
                .allMatch(file -> file.pid() == child.pid() && file.descriptor().isPresent());
        child.destroyForcibly().onExit().join();
        assertThat(List.of("pss", "write_bytes", "descriptors")).allMatch(name -> process.field(name) == null);
        assertThat(files).singleElement().matches(file -> file.field("size") == null);
    }

    @Test
    void whatVanishesIsNeitherAnErrorNorADenial() {
        Command.inside(ChangingProcessesTest.class, "readAmidChurn")
                .under(
                        "unshare",
                        "-pf",
                        "--mount-proc",
                        "bash",
                        "-c",
                        "(while :; do unshare -n sleep 0.002; done) & \"$@\"",
                        "bash")
                .isolated("")
                .succeed();
    }

    static void readAmidChurn() {
        List<ErrnoException> denials = new ArrayList<>();
        List<Query<? extends Row>> all = List.of(
                ProcessInfo.all(denials::add),
                OpenFile.all(denials::add),
                Sockets.ofAllNamespaces().onDenied(denials::add).list());
        for (int round = 0; round < 150; round++) {
            all.forEach(query -> query.forEach(row -> query.fixedFields().forEach(row::field)));
        }
        assertThat(denials).isEmpty();
    }
}
