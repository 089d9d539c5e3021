package dev.spelunk.libc.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.Feed;
import dev.spelunk.libc.FeedGroup;
import dev.spelunk.libc.system.PressureMonitor.Resource;
import dev.spelunk.libc.system.PressureMonitor.Stall;
import dev.spelunk.rigs.Rig;
import dev.spelunk.rigs.StallingGroup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PressureMonitorTest {
    private static final Duration THRESHOLD = Duration.ofMillis(50);
    private static final Duration WINDOW = Duration.ofSeconds(2);
    private static final Duration LONG = Duration.ofMinutes(1);

    private static StallingGroup group() {
        Rig.require(Rig.isRoot() && Files.exists(Path.of("/proc/pressure")), "root, and pressure stall information");
        return new StallingGroup();
    }

    @Test
    void itFiresForItsResourceAndEndsWithItsGroup() throws IOException {
        try (StallingGroup group = group();
                PressureMonitor machine = PressureMonitor.open(Resource.CPU, Stall.SOME, THRESHOLD, WINDOW);
                PressureMonitor cpu =
                        PressureMonitor.open(group.directory(), Resource.CPU, Stall.SOME, THRESHOLD, WINDOW);
                PressureMonitor memory =
                        PressureMonitor.open(group.directory(), Resource.MEMORY, Stall.FULL, WINDOW, WINDOW);
                FeedGroup<Duration> all = FeedGroup.open()) {
            Feed<Duration> stalls = cpu.stalls();
            all.add(stalls);
            assertThat(all.feed().next(THRESHOLD)).isEmpty();
            group.stall();
            Duration reported = all.feed().next(LONG).orElseThrow();
            String total = Files.readAllLines(group.directory().resolve("cpu.pressure"))
                    .getFirst()
                    .replaceAll(".*=", "");
            assertThat(reported).isGreaterThan(THRESHOLD).isEqualTo(Duration.ofNanos(1000 * Long.parseLong(total)));
            Feed<Duration> ofMachine = machine.stalls();
            for (int attempt = 0; ofMachine.next(WINDOW).isEmpty(); attempt++) {
                assertThat(attempt).as("it fires for the machine").isLessThan(10);
                group.stall();
            }
            group.close();
            Feed<Duration> quiet = memory.stalls();
            assertThat(quiet.next(LONG)).isEmpty();
            assertThat(quiet.isOpen()).isFalse();
        }
    }

    @Test
    void aForgottenOneIsReclaimedWithItsThread() {
        try (StallingGroup group = group()) {
            PressureMonitor.open(group.directory(), Resource.IO, Stall.SOME, THRESHOLD, WINDOW)
                    .close();
            Set<String> before = Rig.descriptors();
            var _ = PressureMonitor.open(group.directory(), Resource.IO, Stall.SOME, THRESHOLD, WINDOW)
                    .hashCode();
            Rig.eventually(
                    "it is gone",
                    () -> before.containsAll(Rig.descriptors())
                            && Thread.getAllStackTraces().keySet().stream()
                                    .noneMatch(each -> each.getName().equals("spelunk-pressure")));
        }
    }

    @Test
    void whatCannotBeWatchedIsRefused(@TempDir Path folder) throws IOException {
        Path plain = Files.writeString(folder.resolve("io.pressure"), "mine");
        assertThatThrownBy(() -> PressureMonitor.open(folder, Resource.IO, Stall.SOME, THRESHOLD, WINDOW))
                .hasMessageContaining("not a pressure file");
        assertThat(plain).hasContent("mine");
        assertThatThrownBy(() -> PressureMonitor.open(folder, Resource.CPU, Stall.SOME, THRESHOLD, WINDOW))
                .hasMessageContaining("ENOENT");
        assertThatThrownBy(() -> PressureMonitor.open(folder, Resource.IO, Stall.SOME, WINDOW, THRESHOLD))
                .isInstanceOf(IllegalArgumentException.class);
    }
}
