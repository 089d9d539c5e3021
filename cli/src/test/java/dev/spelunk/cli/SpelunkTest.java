package dev.spelunk.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static dev.spelunk.cli.Cli.spelunk;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.spelunk.libc.Dir;
import dev.spelunk.libc.DirEntry;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class SpelunkTest {
    @TempDir
    Path folder;

    @Test
    void theTourShowsRealDataFromEachLibrary() throws IOException {
        Rig.requireTools("udevadm");
        // In a namespace without a journal or input devices, so that the samples are what it shows on any machine.
        String setUp = "for each in /run /var/log /dev/input; do [ ! -d $each ] || mount -t tmpfs none $each; done";
        Command.Result tour = Command.java(Spelunk.class, "-Djava.io.tmpdir=" + folder)
                .with("tour")
                .isolated(setUp)
                .succeed();
        String largest = Command.shell(
                        "{ find /usr/lib -type f -printf '%s %p\\n' || true; } | sort -n | tail -1 | cut -d' ' -f2-")
                .text();
        assertThat(tour.err()).isEmpty();
        assertThat(tour.out())
                .contains(largest)
                .contains(Command.shell("udevadm info --export-db | grep -c '^P:'")
                                .text() + " devices in")
                .contains("sample recording", "KEY_LEFTSHIFT", "sample journal", "Raising to the surface")
                .containsPattern("(?s)from processes.* java");
        List<DirEntry> left = Dir.list(folder).toList();
        assertThat(left).singleElement().satisfies(png -> assertThat(tour.out()).contains("Saved " + png));
        BufferedImage picture = ImageIO.read(left.getFirst().path().toFile());
        assertThat(List.of(picture.getWidth(), picture.getHeight())).containsExactly(896, 640);
    }

    @Test
    void everyCommandHasHelpWithExamples() {
        Map<String, CommandLine> commands = FullParser.commandLine("").getSubcommands();
        assertThat(commands).containsKeys("tour", "files");
        commands.forEach((name, command) -> {
            assertThat(command.getUsageMessage()).contains("Examples:", "spelunk " + name);
            assertThat(FullParser.commandLine(name).getSubcommands()).containsOnlyKeys(name);
        });
    }

    @Test
    void helpIsAlsoAWord() {
        assertThat(spelunk("help").text()).contains("Start with 'spelunk tour'");
        assertThat(spelunk("help", "files").text()).startsWith("Usage: spelunk files");
    }

    @Test
    void anUnknownCommandOrNoneIsWrongUsage() {
        assertThat(spelunk().run().status()).isEqualTo(2);
        Command.Result result = spelunk("spelunk").run();
        assertThat(List.of(result.status(), result.err()))
                .containsExactly(2, "spelunk: unknown command 'spelunk'; see 'spelunk --help'\n");
    }

    @Test
    void dependenciesPointOneWay() {
        JavaClasses classes = new ClassFileImporter()
                .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
                .withImportOption(location -> !location.contains("/raw/"))
                .importPackages("dev.spelunk");
        List<String> modules = List.of("fun", "libc", "udev", "evdev", "systemd", "pixman", "sql", "cli");
        for (String module : modules.subList(0, modules.size() - 1)) {
            String[] forbidden = modules.stream()
                    .filter(other ->
                            !other.equals(module) && modules.indexOf(other) >= Math.min(2, modules.indexOf(module)))
                    .map(other -> "dev.spelunk." + other + "..")
                    .toArray(String[]::new);
            noClasses()
                    .that()
                    .resideInAPackage("dev.spelunk." + module + "..")
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(forbidden)
                    .check(classes);
        }
        noClasses()
                .that()
                .resideOutsideOfPackages("dev.spelunk.screen..", "dev.spelunk.cli..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("dev.spelunk.screen..")
                .check(classes);
        slices().matching("dev.spelunk.screen.internal.(*)")
                .should()
                .beFreeOfCycles()
                .check(classes);
        noClasses()
                .that()
                .resideInAPackage("dev.spelunk.cli..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("dev.spelunk.*.internal..")
                .check(classes);
    }
}
