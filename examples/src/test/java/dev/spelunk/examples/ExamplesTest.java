package dev.spelunk.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.libc.Dir;
import dev.spelunk.libc.DirEntry;
import dev.spelunk.pixman.Image;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Guest;
import dev.spelunk.rigs.Rig;
import dev.spelunk.rigs.Slow;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs every program. Its first lines say what it prints, what arguments it takes, or that it needs
 * uinput.
 */
class ExamplesTest {
    @TempDir Path folder;

    @TestFactory
    List<DynamicTest> everyProgramRuns() {
        return Dir.list(Path.of("src/main/java").toAbsolutePath())
                .map(DirEntry::path)
                .filter(source -> header(source, "Needs").isEmpty())
                .map(
                        source ->
                                DynamicTest.dynamicTest(
                                        source.getFileName().toString(),
                                        () -> {
                                            Command program =
                                                    Command.java(
                                                            Class.forName(
                                                                    source.getFileName()
                                                                            .toString()
                                                                            .replace(".java", "")),
                                                            "-Djava.io.tmpdir=" + folder);
                                            List<Path> arguments =
                                                    header(source, "Arguments")
                                                            .map(Rig.root()::resolve)
                                                            .stream()
                                                            .toList();
                                            assertThat(
                                                            program.with(arguments)
                                                                    .under("env", "-C", folder)
                                                                    .succeed()
                                                                    .out())
                                                    .contains(
                                                            header(source, "Prints").orElseThrow());
                                        }))
                .toList();
    }

    @Test
    void theKioskRunsAtADesk() throws ClassNotFoundException {
        Path frames = folder.resolve("frames");
        assertThat(
                        Command.java(Class.forName("Kiosk"))
                                .isolated("mount -t tmpfs none /sys/class")
                                .env("SPELUNK_SCREEN", "memory:800x480")
                                .env(
                                        "SPELUNK_SCREEN_TOUCHES",
                                        Rig.root().resolve("examples/recordings/taps.events"))
                                .env("SPELUNK_SCREEN_FRAMES", frames)
                                .succeed()
                                .lines())
                .containsExactly("ready on memory", "pressed Pick up", "pressed Help");
        try (Image last =
                Image.load(Dir.list(frames).map(DirEntry::path).sorted().toList().getLast())) {
            assertThat(List.of(last.pixel(30, 330), last.pixel(770, 330)))
                    .containsExactly(0xff2a6f97, 0xffe07a1f);
        }
    }

    @Slow
    @TestFactory
    List<DynamicTest> thoseThatNeedUinput() {
        assertThat(
                        Dir.list(Path.of("src/main/java"))
                                .filter(
                                        file ->
                                                header(file.path(), "Needs")
                                                        .equals(Optional.of("uinput")))
                                .map(DirEntry::name)
                                .toList())
                .containsExactlyInAnyOrder(
                        "OneLoop.java", "RemapKeys.java", "TypeText.java", "WatchKeyboards.java");
        return Guest.SYSTEMD.run(RemapInGuest.class, OneLoopInGuest.class);
    }

    private static Optional<String> header(Path source, String key) {
        try (Stream<String> lines = Files.lines(source)) {
            return lines.filter(line -> line.startsWith("// " + key + ": "))
                    .map(line -> line.split(": ", 2)[1])
                    .findFirst();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
