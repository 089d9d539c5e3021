package dev.spelunk.screen;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Guest;
import dev.spelunk.rigs.Rig;
import dev.spelunk.rigs.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

class GuestTest {
    @Slow
    @TestFactory
    List<DynamicTest> onQemusCards(@TempDir Path folder) throws IOException {
        Rig.requireTools("modetest", "fbset");
        Path faults = Rig.compileC(
                folder,
                "faults.so",
                Files.readString(Path.of("src/test/c/faults.c")),
                "-shared",
                "-fPIC",
                "-I/usr/include/libdrm");
        return Guest.SCREENS.run(command -> command.under("env", "LD_PRELOAD=/host" + faults), ScreensInGuest.class);
    }

    /** With the others, these would take a busy machine longer than one guest may run. */
    @Slow
    @TestFactory
    List<DynamicTest> wholePrograms(@TempDir Path folder) throws IOException {
        Rig.requireTools("fc-list");
        Path jars = kiosk(folder);
        return Guest.SCREENS.run(command -> command.under("env", "KIOSK=/host" + jars), ProgramsInGuest.class);
    }

    /** The example and its libraries, as they would be installed. */
    private static Path kiosk(Path folder) throws IOException {
        Path jars = Files.createDirectory(folder.resolve("kiosk"));
        Path classes = Files.createDirectory(folder.resolve("classes"));
        String source = Rig.root().resolve("examples/src/main/java/Kiosk.java").toString();
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "-d", classes.toString(), source))
                .isZero();
        Command.shell("""
                for module in fun-core bindings-{libc,udev,evdev,pixman} screen; do cp -r "$1/$module/target/classes/." "$2"; done
                rm "$2/module-info.class"
                "$4/bin/jar" cf0 "$3/kiosk.jar" -C "$2" .
                """, Rig.root(), classes, jars, System.getProperty("java.home"))
                .succeed();
        return jars;
    }
}
