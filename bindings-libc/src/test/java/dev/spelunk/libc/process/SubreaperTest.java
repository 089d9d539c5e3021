package dev.spelunk.libc.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.rigs.Command;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class SubreaperTest {
    private static final Duration LONG = Duration.ofMinutes(1);

    @Test
    void reapsOrphansAndLeavesOthersTheirStatus() {
        Command.inside(SubreaperTest.class, "reap").succeed();
    }

    static void reap() throws Exception {
        try (Subreaper reaper = Subreaper.open()) {
            assertThatThrownBy(Subreaper::open).hasMessageContaining("already");
            List<Child> children = new CopyOnWriteArrayList<>();
            List<Process> processes = new CopyOnWriteArrayList<>();
            for (int i = 0; i < 60; i++) {
                // A thread that has ended leaves its children where the orphans are.
                Thread.ofPlatform()
                        .start(() -> {
                            children.add(Spawn.of("sh", "-c", "(sleep 0.1; exit 7) & exit 3")
                                    .start());
                            try {
                                processes.add(new ProcessBuilder("sh", "-c", "sleep 0.02; exit 5").start());
                            } catch (IOException e) {
                                throw new UncheckedIOException(e);
                            }
                        })
                        .join();
            }
            assertThat(reaper.exits()
                            .seq(LONG)
                            .take(60)
                            .map(exit -> exit.status().code())
                            .toList())
                    .hasSize(60)
                    .containsOnly(7);
            assertThat(children).hasSize(60).allMatch(child -> child.waitFor().code() == 3);
            assertThat(processes)
                    .hasSize(60)
                    .allMatch(process -> process.onExit().join().exitValue() == 5);
            assertThat(reaper.exits().next(Duration.ofMillis(50))).isEmpty();
            assertThat(ProcessHandle.current().children()).isEmpty();
        }
        assertThat(Prctl.isChildSubreaper()).isFalse();
    }
}
