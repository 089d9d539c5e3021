package dev.spelunk.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.rigs.Slow;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The programs behind {@code bin/soak} and {@code bin/fuzz}, briefly. */
class ShortRunsTest {
    @TempDir
    Path folder;

    @Test
    void aShortSoakStaysFlat() {
        assertThat(Soak.command(2000).succeed().lines())
                .hasSizeGreaterThan(20)
                .noneMatch(line -> line.contains("GROWS"));
    }

    static Set<String> targets() {
        return Targets.ALL.keySet();
    }

    @Slow
    @ParameterizedTest
    @MethodSource("targets")
    void aShortSeededFuzzFindsNothing(String target) throws IOException {
        assertThat(Fuzz.command(target, folder)
                        .with("-seed=1", "-runs=5000")
                        .succeed()
                        .err())
                .contains("Done 5000 runs", "Instrumented dev.spelunk.");
    }
}
