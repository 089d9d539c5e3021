package dev.spelunk.acceptance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.generator.Generate;
import dev.spelunk.libc.fs.Fs;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import dev.spelunk.rigs.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the scripts and the build say on a machine that lacks something. Nothing is really installed. */
@Slow
class SetUpTest {
    @TempDir
    Path folder;

    /** Runs a function of the set-up with nothing on PATH but the given fake programs. */
    private Command.Result setUp(String call, String... fakes) throws IOException {
        for (String fake : fakes) {
            Fs.chmod(
                    Files.writeString(
                            folder.resolve(fake), "#!/bin/sh\necho " + fake + " \"$@\" >> '" + folder + "/log'\n"),
                    0755);
        }
        return Command.shell("root=$1; PATH=$2; source \"$root/bin/setup.sh\"; " + call, Rig.root(), folder)
                .run();
    }

    @Test
    void withoutAptItNamesThePackages() throws IOException {
        Command.Result result = setUp("need_packages here=/etc libcave-dev=/no/cave.h rope=no-such-rope");
        assertThat(result.status()).isOne();
        assertThat(result.err()).contains("no apt-get").endsWith("packages: libcave-dev rope\n");
    }

    @Test
    void itSaysWhatItInstallsAndInstallsOnlyThat() throws IOException {
        Command.Result result = setUp("need_packages here=/etc rope=no-such-rope", "apt-get", "env", "sudo");
        assertThat(result.err()).isEqualTo("spelunk: installing the Debian packages rope\n");
        assertThat(folder.resolve("log")).content(UTF_8).endsWith("install -y --no-install-recommends rope\n");
    }

    @Test
    void withoutAJdkItSaysWhereItLooked() {
        Command.Result result = Command.of(Rig.root().resolve("bin/spelunk"), "tour")
                .isolated(
                        "mount -t tmpfs none /usr/lib/jvm || true; export JAVA_HOME= SDKMAN_DIR=/none PATH=/usr/bin:/bin")
                .run();
        assertThat(result.status()).isOne();
        assertThat(result.err())
                .contains("no JDK 25 or later", "openjdk-25-jdk")
                .hasLineCount(1);
    }

    private Command generate(String header, String flags) throws IOException {
        Files.writeString(folder.resolve("bindings.h"), header);
        Files.writeString(folder.resolve("bindings.args"), "-t cave.raw --header-class-name Cave " + flags);
        return Command.java(Generate.class)
                .with(folder, folder.resolve("target"), "libcave-dev", "libcave1")
                .env("JEXTRACT_HOME", "");
    }

    @Test
    void aMissingHeaderOrCastxmlNamesTheScriptAndThePackage() throws IOException {
        assertThat(generate("#include <cave.h>", "").run().err())
                .isEqualTo(
                        "[ERROR] cave.h is missing: run bin/test, which installs it, or install the package libcave-dev\n");
        assertThat(generate("", "").env("PATH", folder).run().err())
                .isEqualTo(
                        "[ERROR] castxml is missing: run bin/test, which installs it, or install the package castxml\n");
    }

    @Test
    void theStandInRefusesAFlagThatItDoesNotHave() throws IOException {
        Command.Result result = generate("", "--use-system-load-library").run();
        assertThat(List.of(result.status(), result.err()))
                .containsExactly(1, "[ERROR] the jextract stand-in does not support --use-system-load-library\n");
    }
}
