package dev.spelunk.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.libc.process.Signal;
import dev.spelunk.libc.system.Pty;
import dev.spelunk.libc.system.Terminal;
import dev.spelunk.rigs.Command;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Talks to the programs that run until something happens. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class DaemonsTest {
    private final List<Process> started = new ArrayList<>();

    @TempDir Path folder;

    private Process start(String name, Object... arguments) throws Exception {
        Command program = Command.java(Class.forName(name)).with(arguments);
        started.add(program.builder().directory(folder.toFile()).redirectErrorStream(true).start());
        return started.getLast();
    }

    private void expect(String... lines) throws IOException {
        for (String line : lines) {
            assertThat(started.getLast().inputReader(UTF_8).readLine()).isEqualTo(line);
        }
    }

    @AfterEach
    void stop() {
        for (Process process : started) {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly();
        }
    }

    @Test
    void theSupervisorReapsRestartsOnHupAndStopsCleanlyOnTerm() throws Exception {
        String command = "echo $(ulimit -n) $(umask); (sleep 0.1 &); exec sleep 100";
        Process supervisor = start("Supervise", command);
        for (Signal signal : List.of(Signal.HUP, Signal.TERM)) {
            expect("256 0027", "reaped an orphan");
            signal.sendTo((int) supervisor.pid());
            expect("ended with 143: " + command);
        }
        assertThat(supervisor.waitFor()).isZero();
    }

    @Test
    void theSerialReaderPrintsLinesUntilUnplugged() throws Exception {
        try (Pty device = Pty.open(new Terminal.Size(80, 24))) {
            start("ReadSerial", device.path(), 250_000);
            expect("listening at 250000 8N1");
            device.controller().write("ok T:21.5\r\n".getBytes(UTF_8));
            expect("ok T:21.5");
        }
        expect("unplugged");
        assertThat(started.getLast().waitFor()).isZero();
    }

    @Test
    void theWatcherSeesSavesByRename() throws Exception {
        Command.shell("cd \"$1\"; mkdir -p src/.git; echo a > conf", folder).succeed();
        start("WatchFiles", "src", "conf");
        expect("watching");
        Command.shell(
                        "cd \"$1\"; touch src/.git/x src/a; sed -i s/a/b/ conf; sed -i s/b/c/ conf",
                        folder)
                .succeed();
        expect("saved src/a", "reload", "reload");
    }
}
