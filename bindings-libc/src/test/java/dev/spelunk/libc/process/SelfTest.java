package dev.spelunk.libc.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.system.Machine;
import dev.spelunk.libc.system.SystemClock;
import dev.spelunk.libc.system.User;
import dev.spelunk.libc.system.UserGroup;
import dev.spelunk.rigs.Command;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.FutureTask;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class SelfTest {
    private static String status(String key) {
        return Command.of(
                        "sed",
                        "-n",
                        "s/^" + key + ":\\s*//p",
                        "/proc/" + Self.pid() + "/task/" + OsThread.id() + "/status")
                .text();
    }

    @Test
    void idsAreTheKernels() {
        assertThat(Self.pid()).isEqualTo(ProcessHandle.current().pid()).isNotEqualTo(OsThread.id());
        assertThat(List.of(Self.parentPid(), Self.processGroup(), Self.session()))
                .map(String::valueOf)
                .containsExactly(status("PPid"), status("NSpgid"), status("NSsid"));
        assertThat(status("Uid")).startsWith(Self.uid() + "\t" + Self.effectiveUid());
        assertThat(status("Gid")).startsWith(Self.gid() + "\t" + Self.effectiveGid());
        assertThat(Self.groups().stream().map(String::valueOf).collect(Collectors.joining(" ")))
                .isEqualTo(status("Groups"));
        assertThat(Syscall.invoke(LibC.SYS_getpid())).isEqualTo(Self.pid());
        assertThatThrownBy(() -> Syscall.invoke(LibC.SYS_close(), -1)).hasMessageContaining("EBADF");
    }

    @Test
    void threadSettingsReachTheKernel() throws Exception {
        FutureTask<List<Object>> task = new FutureTask<>(() -> {
            int cpu = OsThread.affinity().iterator().next();
            OsThread.setAffinity(Set.of(cpu));
            Prctl.setThreadName("caver");
            Prctl.setNoNewPrivileges();
            return List.of(
                    status("Cpus_allowed_list").equals(String.valueOf(cpu)),
                    status("Name"),
                    Prctl.threadName(),
                    status("NoNewPrivs"),
                    Prctl.hasNoNewPrivileges());
        });
        Thread.ofPlatform().start(task);
        assertThat(task.get()).containsExactly(true, "caver", "caver", "1", true);
        FutureTask<Integer> virtual = new FutureTask<>(OsThread::id);
        Thread.ofVirtual().start(virtual);
        assertThatThrownBy(virtual::get).hasMessageContaining("use a platform thread");
    }

    @Test
    void processSettingsRoundTrip() {
        for (boolean on : List.of(true, false)) {
            Prctl.setChildSubreaper(on);
            Prctl.setDumpable(!on);
            assertThat(List.of(Prctl.isChildSubreaper(), Prctl.isDumpable())).containsExactly(on, !on);
        }
    }

    @Test
    void limitsArePrlimits() {
        Rlimit.Bounds before = Rlimit.CORE_SIZE.get();
        Rlimit.CORE_SIZE.set(new Rlimit.Bounds(Math.min(4096, before.hard()), before.hard()));
        for (var each : Map.of("--core", Rlimit.CORE_SIZE, "--nofile", Rlimit.OPEN_FILES, "--as", Rlimit.ADDRESS_SPACE)
                .entrySet()) {
            Rlimit.Bounds ours = each.getValue().get();
            assertThat((ours.soft() + " " + ours.hard()).replace("" + Rlimit.UNLIMITED, "unlimited"))
                    .isEqualTo(Command.of(
                                    "prlimit",
                                    "-p",
                                    Self.pid(),
                                    each.getKey(),
                                    "--raw",
                                    "--noheadings",
                                    "-o",
                                    "SOFT,HARD")
                            .text());
        }
        assertThat(Rlimit.CORE_SIZE.get().soft()).isEqualTo(Math.min(4096, before.hard()));
        Rlimit.CORE_SIZE.set(before);
    }

    @Test
    void usageAndClocksAgreeWithOtherSources() {
        Duration cpu = SystemClock.PROCESS_CPU.now();
        Rusage usage = Rusage.ofProcess();
        assertThat(usage.userTime().plus(usage.systemTime()))
                .isBetween(cpu.minusMillis(1), SystemClock.PROCESS_CPU.now());
        assertThat(usage.peakResident()).isGreaterThan(10 << 20);
        assertThat(Rusage.ofThread().minorFaults())
                .isBetween(1L, Rusage.ofProcess().minorFaults());
        long before = System.nanoTime();
        assertThat(SystemClock.MONOTONIC.now().toNanos()).isBetween(before, System.nanoTime());
        assertThat(SystemClock.REALTIME.resolution()).isPositive();
    }

    @Test
    void theMachineIsWhatTheStockToolsSay() {
        Machine.Uname names = Machine.uname();
        assertThat(String.join(
                        " ", names.system(), names.host(), names.release(), names.version(), names.architecture()))
                .isEqualTo(Command.of("uname", "-snrvm").text());
        assertThat(Machine.pageSize())
                .hasToString(Command.of("getconf", "PAGESIZE").text());
        assertThat(Self.auxiliaryVector()).containsEntry(LibC.AT_PAGESZ(), (long) Machine.pageSize());
        assertThat(Machine.sysinfo().totalMemory() / Machine.pageSize())
                .hasToString(Command.of("getconf", "_PHYS_PAGES").text());
        assertThat(Machine.sysinfo().loads()).hasSize(3);
        assertThat(Machine.randomBytes(1000)).hasSize(1000).isNotEqualTo(Machine.randomBytes(1000));
    }

    @Test
    void usersAndGroupsAreGetents() {
        assertThat(User.all()
                        .map(user -> user.name() + ":" + user.uid() + ":" + user.gid() + ":" + user.comment() + ":"
                                + user.shell())
                        .toList())
                .isEqualTo(Command.shell("getent passwd | cut -d: -f1,3,4,5,7")
                        .succeed()
                        .lines());
        assertThat(UserGroup.all()
                        .map(group -> group.name() + ":" + group.gid() + ":" + String.join(",", group.members()))
                        .toList())
                .isEqualTo(Command.shell("getent group | cut -d: -f1,3,4")
                        .succeed()
                        .lines());
        assertThat(User.byName("root"))
                .isEqualTo(User.byId(0))
                .isEqualTo(User.all().where("uid == 0").first())
                .isPresent();
        assertThat(UserGroup.byId(0)).isEqualTo(UserGroup.byName("root")).isPresent();
        assertThat(User.byName("no such user")).isEmpty();
    }

    @Test
    void aThreadKnowsItsCpuAndNode() {
        Set<Integer> allowed = OsThread.affinity();
        try {
            for (int cpu : allowed) {
                OsThread.setAffinity(Set.of(cpu));
                assertThat(OsThread.cpu()).isEqualTo(cpu);
                assertThat(Command.of("lscpu", "-p=cpu,node").succeed().lines())
                        .containsAnyOf(cpu + "," + OsThread.numaNode(), cpu + ",");
            }
        } finally {
            OsThread.setAffinity(allowed);
        }
    }
}
