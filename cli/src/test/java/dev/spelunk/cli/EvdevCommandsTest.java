package dev.spelunk.cli;

import static dev.spelunk.cli.Cli.spelunk;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Guest;
import dev.spelunk.rigs.Rig;
import dev.spelunk.rigs.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

class EvdevCommandsTest {
    @TempDir
    Path folder;

    @Test
    void eventsOfARecordingComeAfterItsDescriptionInATableOnly() throws IOException {
        Path file = Files.writeString(
                folder.resolve("r"),
                "N: Pad\nB: 02 01 00 00 00 00 00 00 00\nE: 1.000002 0002 0000 -003\nE: 1.000002 0000 0000 0000\n");
        assertThat(spelunk("events", file).succeed().out()).isEqualTo("""
                name: Pad
                ids: 0006 0000 0000 0000
                EV_REL: REL_X

                    TIME  TYPE    CODE        VALUE
                1.000002  EV_REL  REL_X          -3
                1.000002  EV_SYN  SYN_REPORT      0
                """);
        assertThat(spelunk("events", file, "-o", "json").succeed().lines())
                .hasSize(2)
                .first()
                .asString()
                .startsWith("{\"time\":1.000002,\"type\":\"EV_REL\",\"code\":\"REL_X\",\"value\":-3,");
    }

    @Test
    void aCutRecordingPrintsWhatItHasAndFails() throws IOException {
        Path file = Files.writeString(folder.resolve("r"), "E: 1.000002 0002 0000 -003\nE: 1.0");
        Command.Result result = spelunk("events", file, "-o", "csv").run();
        assertThat(List.of(result.status(), result.out(), result.err()))
                .containsExactly(
                        1,
                        "time,type,code,value\n1.000002,EV_REL,REL_X,-3\n",
                        "spelunk: " + file + ":2: the recording is cut off in the middle of this line\n");
    }

    @Slow
    @TestFactory
    List<DynamicTest> withARealKernel() {
        return Guest.PLAIN.run(EvdevCommandsInGuest.class, LsblkInGuest.class);
    }

    @Test
    void eventsFromAPipeShowBeforeItEnds(@TempDir Path scratch) {
        String script = """
                out=$1; shift; : > "$out"
                {
                    echo 'E: 0.000001 0001 001e 0001'
                    until grep -q KEY_A "$out"; do sleep 0.05; done
                } | "$@" >> "$out"
                cat "$out"
                """;
        List<String> events = spelunk("events", "/dev/stdin", "-o", "csv").words();
        assertThat(Command.shell(script, scratch.resolve("out"), events)
                        .succeed()
                        .lines())
                .containsExactly("time,type,code,value", "0.000001,EV_KEY,KEY_A,1");
    }

    @Test
    void textIsWhatWasTypedInTheLayout() {
        Path file = Rig.root().resolve("examples/recordings/scanner.evtest");
        assertThat(spelunk("events", file, "--text", "--layout", "de").succeed().out())
                .isEqualTo("Abß42\n");
        Command.Result unknown =
                spelunk("events", file, "--text", "--layout", "xx").run();
        assertThat(unknown.status()).isEqualTo(2);
        assertThat(unknown.err())
                .startsWith("spelunk: --layout: there is no keyboard layout 'xx'")
                .hasLineCount(1);
    }
}
