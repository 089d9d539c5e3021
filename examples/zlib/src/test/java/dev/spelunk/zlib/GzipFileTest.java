package dev.spelunk.zlib;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Fd;
import dev.spelunk.rigs.Command;
import java.net.URI;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the example on the module path, where nothing that is hidden can be reached. */
class GzipFileTest {
    @TempDir
    Path folder;

    @BeforeEach
    void compress() {
        Command.shell("cd \"$1\"; seq 50000 | gzip > all.gz; head -c 50000 all.gz > cut.gz", folder)
                .succeed();
    }

    private Command example(String file, String expression) {
        String modules = Stream.of(GzipFile.class, Fd.class, Seq.class)
                .map(type ->
                        type.getProtectionDomain().getCodeSource().getLocation().toString())
                .map(location -> Path.of(URI.create(location)).toString())
                .collect(Collectors.joining(":"));
        return Command.of(
                Path.of(System.getProperty("java.home"), "bin", "java"),
                "--enable-native-access=dev.spelunk.libc,dev.spelunk.zlib",
                "-p",
                modules,
                "-m",
                "dev.spelunk.zlib/" + GzipFile.class.getName(),
                folder.resolve(file),
                expression);
    }

    @Test
    void itAgreesWithZcat() {
        Command.Result result =
                example("all.gz", "number > 1K and text like '*77'").succeed();
        assertThat(result.err()).isEmpty();
        assertThat(result.out().strip())
                .isNotEmpty()
                .isEqualTo(Command.shell("zcat \"$1\"/all.gz | tail -n +1025 | grep 77$", folder)
                        .text());
    }

    @Test
    void failuresNameTheirCause() {
        assertThat(example("none.gz", "true").run().err()).containsPattern("gzopen .*none.gz.*ENOENT");
        assertThat(example("cut.gz", "false").run().err()).contains("cut.gz: unexpected end of file");
        assertThat(example("all.gz", "number > '1M'").run().err()).contains("holds a number");
    }
}
