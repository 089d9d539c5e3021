package dev.spelunk.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ArchiveTest {
    @TempDir
    Path folder;

    private Path home;

    @BeforeEach
    void unpack() throws IOException {
        Path place = Files.createDirectory(folder.resolve("any where"));
        Command.of("tar", "-xzf", Built.file("cli", "spelunk-" + Built.VERSION + ".tar.gz"), "-C", place)
                .succeed();
        home = place.resolve("spelunk-" + Built.VERSION);
    }

    @Test
    void runsThroughALinkFromAnotherFolder() throws IOException {
        Path link = Files.createSymbolicLink(folder.resolve("link"), home.resolve("bin/spelunk"));
        Command spelunk = Command.of("env", "-C", home, link)
                .env("JAVA_HOME", System.getProperty("java.home"))
                // No folder can be made there, so the command has to do without its start-up cache.
                .env("XDG_CACHE_HOME", "/dev/null");
        assertThat(spelunk.with("files", "bin", "-o", "csv", "--fields", "path").text())
                .isEqualTo("path\nbin/spelunk");
        assertThat(spelunk.with("--version").text()).isEqualTo("spelunk " + Built.VERSION);
    }

    @Test
    @Tag("slow")
    void makesItsStartUpCacheOnFirstUseAndOutlivesABrokenOne() throws IOException {
        Path caches = folder.resolve("caches");
        Command files = Command.of(
                        home.resolve("bin/spelunk"),
                        "files",
                        home.resolve("bin"),
                        "-o",
                        "tsv",
                        "--no-header",
                        "--fields",
                        "name")
                .env("JAVA_HOME", System.getProperty("java.home"))
                .env("XDG_CACHE_HOME", caches);
        assertThat(files.text()).isEqualTo("spelunk");
        Command list = Command.of("find", caches, "-name", "*.aot");
        assertThat(Command.shell(
                                "for i in {1..3000}; do [[ $(\"$@\") ]] && exit; sleep 0.1; done; false",
                                "find",
                                caches,
                                "-name",
                                "*.aot")
                        .run()
                        .status())
                .isZero();
        assertThat(files.env("SPELUNK_JAVA_OPTS", "-Xlog:class+load").text())
                .contains("dev.spelunk.cli.QuickParser source: shared objects file");

        Path cache = Path.of(list.text());
        byte[] whole = Files.readAllBytes(cache);
        for (byte[] broken : List.of(Arrays.copyOf(whole, whole.length / 2), new byte[4096])) {
            Files.delete(cache);
            Files.write(cache, broken);
            assertThat(files.succeed().out()).isEqualTo("spelunk\n");
        }
    }

    @Test
    void completesCommandsAndFlags() {
        String script =
                "set +eu; source \"$1\"; shift; COMP_WORDS=(\"$@\"); COMP_CWORD=$(($# - 1)); COMP_LINE=\"$*\"; _complete_spelunk 2> /dev/null; echo \"${COMPREPLY[@]}\"";
        Command complete = Command.shell(script, home.resolve("share/bash-completion/completions/spelunk"), "spelunk");
        assertThat(complete.with("lsb").text()).isEqualTo("lsblk");
        assertThat(complete.with("files", "--max").text()).isEqualTo("--max-depth");
        assertThat(complete.with("journal", "-o", "json-p").text()).isEqualTo("json-pretty");
        assertThat(complete.with("journal", "--count-by", "_SYSTEMD_UN").text()).isEqualTo("_SYSTEMD_UNIT");
        assertThat(complete.with("lsblk", "--sort", "sysp").text()).isEqualTo("syspath");
        assertThat(complete.with("files", "--fields", "modi").text()).isEqualTo("modified");
        assertThat(complete.with("render", "coni").text()).isEqualTo("conical");
    }

    @Test
    void theManPageRendersWithoutAWarning() {
        Rig.requireTools("groff");
        Command.Result page = Command.of(
                        "groff", "-k", "-man", "-Tutf8", "-ww", "-P-cbou", home.resolve("share/man/man1/spelunk.1"))
                .succeed();
        assertThat(page.err()).isEmpty();
        assertThat(page.out())
                .contains("--where-file FILE", "spelunk lsblk -o html > disks.html", "QUERIES", "like, ilike");
        assertThat(home.resolve("share/doc/spelunk/docs/queries.md")).exists();
    }
}
