package dev.spelunk.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class BenchTest {
    @TempDir
    static Path inputs;

    @BeforeAll
    static void useSmallInputs() {
        System.setProperty(Inputs.FOLDER, inputs.toString());
        System.setProperty(Inputs.SMALL, "true");
    }

    static Set<String> groups() {
        return Bench.GROUPS.keySet();
    }

    @ParameterizedTest
    @MethodSource("groups")
    void everyContestantRunsAndSeesTheSameData(String name) {
        Report report = new Report();
        Bench.GROUPS.get(name).get().run(new Session(Effort.ONCE), report);
        assertThat(report.lines).isNotEmpty();
    }

    @Test
    void refusesToCompareContestantsThatSawDifferentData() {
        assertThatThrownBy(() ->
                        new Report().faster("job", new Measurement("a", 1, 0, 7), new Measurement("b", 9, 0, 8), 2, 2))
                .hasMessageContaining("did not see the same data");
    }

    @Test
    void saysWhichTargetsAreMissed() {
        Report report = new Report();
        report.faster("fast", new Measurement("ours", 1500, 0, 7), new Measurement("slow", 4500, 0, 7), 2, Report.NONE);
        report.within("near", new Measurement("ours", 15, 0, 7), new Measurement("C", 10, 0, 7), 1.2, 1.05);
        assertThat(report.table().replaceAll(" +", " "))
                .contains("| fast | 1.5 µs | slow | 4.5 µs | 3× as fast | ≥ 2 | | met |")
                .contains("| near | 15 ns | C | 10 ns | 1.5× the time | ≤ 1.2 | ≤ 1.05 | MISSED |");
    }
}
