package dev.spelunk.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.PrivateBus;
import dev.spelunk.rigs.Rig;
import dev.spelunk.rigs.Slow;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KotlinTest {
    @TempDir
    Path folder;

    @Slow
    @Test
    void aProgramOnEachLibraryRunsAndTheUseThatDoesNotCloseIsWarnedOf() throws Exception {
        Path slip = Files.writeString(folder.resolve("Slip.kt"), "fun slip(fd: dev.spelunk.libc.Fd) = fd.use { it }");
        Path classes = folder.resolve("classes");
        String classPath = System.getProperty("java.class.path");
        Command.Result compiled = Command.java(Class.forName("org.jetbrains.kotlin.cli.jvm.K2JVMCompiler"))
                .with(
                        "-Xemit-jvm-type-annotations",
                        "-java-parameters",
                        Rig.root().resolve("examples/kotlin/OnTheBus.kt"))
                .with("-no-stdlib", "-no-reflect", "-cp", classPath, "-d", classes)
                .with(Rig.root().resolve("examples/kotlin/EachLibrary.kt"), slip)
                .succeed();
        assertThat(compiled.err().lines().filter(line -> line.contains(".kt:")))
                .singleElement(InstanceOfAssertFactories.STRING)
                .contains("Slip.kt", "deprecated");
        Command program = Command.of(
                Path.of(System.getProperty("java.home"), "bin", "java"),
                "--enable-native-access=ALL-UNNAMED",
                List.of("-cp", classes + ":" + classPath, "EachLibraryKt", folder));
        assertThat(program.succeed().lines())
                .containsExactly(
                        "[2, 4, 6]",
                        "hello",
                        "open: false",
                        "[2, 4]",
                        "[null]",
                        "[47]",
                        "0",
                        "ffffffff",
                        "{name=note.txt, size=5}");
        try (PrivateBus daemon = new PrivateBus(folder)) {
            assertThat(Command.of(
                                    Path.of(System.getProperty("java.home"), "bin", "java"),
                                    "--enable-native-access=ALL-UNNAMED",
                                    List.of("-cp", classes + ":" + classPath, "OnTheBusKt", daemon.address))
                            .succeed()
                            .lines())
                    .containsExactly(
                            "2",
                            "<method name=\"Count\"><arg name=\"options\" type=\"a{sv}\" direction=\"in\"/><arg type=\"u\" direction=\"out\"/></method>");
        }
    }

    @Test
    void noOwnerHidesKotlinsUseWithoutAWarning() {
        Built.requireJars();
        assertThat(Exported.types()
                        .filter(AutoCloseable.class::isAssignableFrom)
                        .flatMap(type -> Stream.of(type.getMethods()))
                        .filter(method -> method.getName().equals("use")))
                .isNotEmpty()
                .allMatch(method -> method.isAnnotationPresent(Deprecated.class));
    }
}
