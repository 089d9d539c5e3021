package dev.spelunk.cli.systemd;

import static dev.spelunk.cli.Cli.spelunk;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.libc.system.Pty;
import dev.spelunk.libc.system.Terminal;
import dev.spelunk.rigs.Command;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The journal command on a pty. */
class TerminalTest {
    private static final String RED_MATCH = "\033[0;1;31mo\033[0;1;39mdd\033[0;1;31m 1\033[0m";

    @TempDir
    static Path folder;

    @BeforeAll
    static void writeAJournalAndAPager() throws IOException {
        Sample.write(folder);
        Files.writeString(folder.resolve("pager"), "echo \"paged $1 $LESS\"; head -n 1");
    }

    private static String shown(Command command) throws IOException {
        try (Pty pty = Pty.open(new Terminal.Size(60, 24))) {
            File terminal = pty.path().toFile();
            ProcessBuilder builder = command.under("bash", "-c", "\"$@\"; echo \"status $?\"; exec sleep 60", "bash")
                    .builder();
            builder.environment()
                    .keySet()
                    .removeIf(name -> !command.environment().containsKey(name)
                            && name.matches("SYSTEMD_.*|.*PAGER|NO_COLOR|SUDO_UID|COLUMNS"));
            builder.environment().put("TERM", "xterm");
            Process process =
                    builder.redirectOutput(terminal).redirectError(terminal).start();
            try {
                ByteArrayOutputStream all = new ByteArrayOutputStream();
                byte[] block = new byte[1 << 16];
                while (!all.toString(UTF_8).matches("(?s).*status \\d+\r\n")) {
                    all.write(
                            block, 0, (int) pty.controller().read(MemorySegment.ofArray(block), Duration.ofMinutes(1)));
                }
                return all.toString(UTF_8).replace("\r\n", "\n");
            } finally {
                process.destroyForcibly();
            }
        }
    }

    private static Command journal(Object... flags) {
        return spelunk("journal", "-D", folder).with(flags).env("PAGER", "sh " + folder.resolve("pager") + " first");
    }

    @Test
    void theUsersPagerGetsColourAndMayLeaveEarly() throws IOException {
        assertThat(shown(journal("-g", "dd")))
                .startsWith("paged first FRSXMK\n")
                .endsWith(RED_MATCH + "\nstatus 0\n");
        assertThat(shown(journal("-e", "-o", "verbose")
                        .env("SYSTEMD_PAGER", "sh " + folder.resolve("pager") + " second")))
                .startsWith("paged second FRSXMK +G\n")
                .endsWith("status 0\n");
    }

    @Test
    void pagerAndColourCanBeTurnedOff() throws IOException {
        assertThat(shown(journal("-g", "dd", "--no-pager"))).contains(RED_MATCH).doesNotContain("paged");
        assertThat(shown(journal("-x", "--no-full", "--utc")
                        .env("SYSTEMD_PAGER", "")
                        .env("NO_COLOR", "1")))
                .doesNotContain("paged", "\033")
                .containsPattern("(?m)^(?=.*wide.*….*).{59}$");
    }

    @ParameterizedTest
    @ValueSource(strings = {"-o|cat", "-o|export", "-F|MESSAGE"})
    void controlCharactersAreSpelledOutUnlessAllIsAskedFor(String flags) throws IOException {
        Command command = journal(List.of(flags.split("\\|", -1)), "--no-pager").env("NO_COLOR", "1");
        assertThat(shown(command)).contains("\\x1b[2Jnot a colour").doesNotContain("\033", "\1", "\0");
        assertThat(shown(command.with("-a"))).contains("\033[2Jnot a colour");
    }

    @Test
    void csvSpellsOutControlCharactersToo() throws IOException {
        assertThat(shown(journal(List.of("--fields", "MESSAGE", "-o", "csv"), "--no-pager")))
                .contains("\\x1b[2Jnot a colour")
                .doesNotContain("\033");
    }
}
