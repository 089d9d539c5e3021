package dev.spelunk.libc.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.Dir;
import dev.spelunk.libc.WalkOptions;
import dev.spelunk.libc.internal.proc.Accounts;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProcessInfoTest {
    private static ProcessInfo of(long pid) {
        return ProcessInfo.all().where("pid == ?", pid).first().orElseThrow();
    }

    @Test
    void aProcessIsWhatPsSays(@TempDir Path folder) throws IOException {
        Rig.requireTools("ps");
        Path program = Files.copy(Path.of("/bin/sh"), folder.resolve("a) S 1\n(b"));
        String busy = "i=0; while [ $i -lt 200000 ]; do i=$((i+1)); done; kill -STOP $$";
        Process child = new ProcessBuilder(program.toString(), "-c", busy, "", "x y").start();
        try {
            Rig.eventually("it stops", () -> of(child.pid()).state() == ProcessInfo.State.STOPPED);
            ProcessInfo seen = of(child.pid());
            List<String> ps = List.of(Command.of("ps", "-o", "ppid=,euid=,euser:64=,nlwp=,rss=,s=", "-p", child.pid())
                    .text()
                    .strip()
                    .split(" +", -1));
            assertThat(List.of(
                            seen.parentPid(),
                            seen.uid(),
                            seen.user().orElseThrow(),
                            seen.threads(),
                            seen.residentBytes() / 1024,
                            "T"))
                    .map(String::valueOf)
                    .isEqualTo(ps);
            assertThat(seen.name()).isEqualTo("a) S 1\n(b");
            assertThat(seen.executable()).contains(program.toRealPath());
            assertThat(seen.arguments())
                    .map(Bytes::toString)
                    .containsExactly(program.toString(), "-c", busy, "", "x y");
            assertThat(seen.cpuTime())
                    .isPositive()
                    .isEqualTo(child.info().totalCpuDuration().orElseThrow());
            assertThat(seen.started())
                    .isCloseTo(child.info().startInstant().orElseThrow(), within(1, ChronoUnit.SECONDS));
            assertThat(Files.readString(Path.of("/proc/" + child.pid() + "/cgroup")))
                    .contains(":" + seen.cgroup().orElseThrow() + "\n");
            assertThat(ProcessInfo.all()
                            .where("ppid == ? and cpu > 1ms and cpu < 1h", Self.pid())
                            .toList())
                    .contains(seen);
        } finally {
            child.destroyForcibly();
        }
    }

    @Test
    void aPidIsLookedUpAndAThreadIsNoProcess() {
        assertThat(ProcessInfo.all().where("pid in (7, 3)").explain()).contains("read the processes [3, 7]");
        List<Integer> threads = Dir.walk(
                        Path.of("/proc/self/task"), WalkOptions.defaults().maxDepth(1))
                .map(entry -> Integer.parseInt(entry.name()))
                .toList();
        assertThat(ProcessInfo.all()
                        .where("pid in ?", threads)
                        .map(ProcessInfo::pid)
                        .toList())
                .containsExactly(Self.pid());
    }

    @Test
    void processesThatEndMeanwhileAreNoError() throws IOException {
        Process churn = new ProcessBuilder("sh", "-c", "while :; do /bin/true; done").start();
        try {
            for (int round = 0; round < 100; round++) {
                assertThat(ProcessInfo.all().map(ProcessInfo::pid).toList())
                        .contains(Self.pid())
                        .isSorted();
            }
        } finally {
            churn.destroyForcibly();
        }
    }

    @Test
    void whatMayNotBeReadIsNull() {
        Command.inside(ProcessInfoTest.class, "lookAtInit").unprivileged().succeed();
    }

    static void lookAtInit() {
        assertThat(of(1).field("exe")).isNull();
        assertThat(of(1).name()).isNotEmpty();
    }

    @Test
    void theUnitIsTheFirstBelowTheSlices() {
        assertThat(inGroup("/system.slice/system-getty.slice/getty@tty1.service/sub")
                        .unit())
                .contains("getty@tty1.service");
        assertThat(inGroup("/user.slice/user-0.slice/user@0.service/app.slice/a.scope")
                        .unit())
                .contains("user@0.service");
        assertThat(inGroup("/docker/a.service").unit()).isEmpty();
    }

    private static ProcessInfo inGroup(String cgroup) {
        return new ProcessInfo(new ProcessTable.Facts(
                1,
                0,
                "",
                null,
                null,
                List.of(),
                0,
                new Accounts(),
                ProcessInfo.State.OTHER,
                1,
                0,
                0,
                Duration.ZERO,
                Instant.EPOCH,
                cgroup,
                new ProcessDetails(1, "0", _ -> {})));
    }
}
