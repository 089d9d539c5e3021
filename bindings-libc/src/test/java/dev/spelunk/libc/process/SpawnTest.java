package dev.spelunk.libc.process;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.OpenFlag;
import dev.spelunk.libc.OsPipe;
import dev.spelunk.libc.system.Pty;
import dev.spelunk.libc.system.Terminal;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SpawnTest {
    private static final Duration LONG = Duration.ofMinutes(1);

    @TempDir
    Path folder;

    static String output(Spawn spawn) {
        try (OsPipe pipe = OsPipe.open();
                Child child = spawn.pass(1, pipe.writer()).start()) {
            pipe.writer().close();
            String text = new String(pipe.reader().readAllBytes(), ISO_8859_1);
            assertThat(child.waitFor().isSuccess()).isTrue();
            return text;
        }
    }

    @Test
    void passesArgumentsEnvironmentAndDirectory() {
        Spawn spawn = Spawn.of("sh", "-c", "printf '%s|' \"$PWD\" \"$A\" \"$PATH\" \"$0\" \"$1\"", "$(not run)")
                .argument(Bytes.of(new byte[] {-1}))
                .env("A", "b c")
                .directory(folder);
        assertThat(output(spawn)).isEqualTo(folder + "|b c|" + System.getenv("PATH") + "|$(not run)|\u00ff|");
        assertThat(output(Spawn.of("env").cleanEnv().env("ONLY", "1"))).isEqualTo("ONLY=1\n");
    }

    @Test
    void theChildGetsOnlyTheDescriptorsThatArePassed() {
        try (Fd extra = Fd.memfd("extra")) {
            assertThat(output(Spawn.of("sh", "-c", "ls /proc/$$/fd; true").pass(7, extra)))
                    .isEqualTo("0\n1\n2\n7\n");
        }
    }

    @Test
    void theChildInheritsNoBlockedOrIgnoredSignal() {
        Command.inside(SpawnTest.class, "signals")
                .under("env", "--ignore-signal=USR1", "--block-signal=WINCH")
                .succeed();
    }

    static void signals() {
        assertThat(output(Spawn.of("grep", "^Sig[BI]", "/proc/self/status")))
                .as("glibc keeps the signals 32 and 33 to itself")
                .matches("SigBlk:\t0{16}\nSigIgn:\t0{7}[01][08]0{7}\n");
    }

    @Test
    void reportsExitCodesAndSignals() {
        try (Child failing = Spawn.of("sh", "-c", "exit 3").start();
                Child sleeper = Spawn.of("sleep", "100").newSession().start()) {
            assertThat(failing.exit().seq().toList()).containsExactly(new ExitStatus(3, Optional.empty()));
            assertThat(failing.send(Signal.TERM)).isFalse();
            assertThat(sleeper.waitFor(Duration.ofMillis(5))).isEmpty();
            Blocked<ExitStatus> waiter = Blocked.on(sleeper::waitFor);
            Signal.TERM.sendToGroup(sleeper.pid());
            assertThat(waiter.result())
                    .isEqualTo(new ExitStatus(143, Optional.of(Signal.TERM)))
                    .isEqualTo(sleeper.waitFor());
        }
        assertThat(Signal.TERM).hasToString("SIGTERM");
        assertThatThrownBy(() -> new Signal(0).sendTo(-1)).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void aMissingProgramIsAnErrorAtOnce() {
        assertThatThrownBy(() -> Spawn.of("no-such-program").start())
                .hasMessage("posix_spawnp no-such-program: No such file or directory (ENOENT)");
    }

    @Test
    void aClosedChildRunsOnAndLeavesNoZombie() {
        Child child = Spawn.of("sleep", "100").start();
        child.close();
        try (Pidfd process = Pidfd.open(child.pid())) {
            assertThat(process.exit().next(Duration.ofMillis(5))).isEmpty();
            Signal.KILL.sendTo(child.pid());
            assertThat(process.exit().next(LONG)).contains(child.pid());
        }
        Rig.eventually("it is collected", () -> !Files.exists(Path.of("/proc/" + child.pid())));
    }

    @Test
    void runsAProgramOnAPseudoTerminal() {
        try (Pty pty = Pty.open(new Terminal.Size(100, 30));
                Child child = Spawn.of("sh", "-c", "stty size < /dev/tty; tty")
                        .terminal(pty)
                        .start()) {
            assertThat(pty.controller().readAllBytes()).asString().isEqualTo("30 100\r\n" + pty.path() + "\r\n");
            assertThat(child.waitFor().code()).isZero();
        }
    }

    @Test
    void rawModeLastsUntilItIsClosed() {
        try (Pty pty = Pty.open(new Terminal.Size(80, 24));
                Fd terminal = Fd.open(pty.path(), OpenFlag.READ, OpenFlag.WRITE);
                Fd file = Fd.memfd("file")) {
            Command settings = Command.of("stty", "-a", "-F", pty.path());
            String before = settings.text();
            try (Terminal.RawMode _ = Terminal.raw(terminal)) {
                assertThat(settings.text()).contains("-icanon", "-echo ");
            }
            assertThat(settings.text()).isEqualTo(before).doesNotContain("-icanon");
            Terminal.resize(pty.controller(), new Terminal.Size(7, 9));
            assertThat(Terminal.size(terminal)).isEqualTo(new Terminal.Size(7, 9));
            assertThat(List.of(Terminal.isTerminal(terminal), Terminal.isTerminal(file)))
                    .containsExactly(true, false);
            assertThatThrownBy(() -> Terminal.raw(file)).hasMessageContaining("ENOTTY");
        }
    }

    @Test
    void limitsUmaskNicenessAndGroupHoldFromTheStartAndOnlyForTheChild() {
        Command ours = Command.shell("umask; nice; ulimit -n");
        String before = ours.text();
        String script =
                "umask; nice; ulimit -Sn; ulimit -Hn; ulimit -c; pwd; echo $(($(cut -d' ' -f5 /proc/$$/stat) - $$))";
        Spawn spawn = Spawn.of("sh", "-c", script)
                .umask(0027)
                .niceness(19)
                .limit(Rlimit.OPEN_FILES, new Rlimit.Bounds(50, 60))
                .limit(Rlimit.CORE_SIZE, 0)
                .directory(folder)
                .newProcessGroup();
        assertThat(output(spawn)).isEqualTo("0027\n19\n50\n60\n0\n" + folder + "\n0\n");
        assertThat(ours.text()).isEqualTo(before);
    }

    @Test
    void everyLimitReachesTheKernel() {
        Spawn spawn = Spawn.of("cat", "/proc/self/limits");
        for (Rlimit limit : Rlimit.values()) {
            spawn.limit(limit, limit.get());
        }
        assertThat(output(spawn)).isEqualTo(output(Spawn.of("cat", "/proc/self/limits")));
    }

    @Test
    void joinsAnothersProcessGroup() {
        try (Child leader = Spawn.of("sleep", "100").newProcessGroup().start();
                Child member =
                        Spawn.of("sleep", "100").processGroup(leader.pid()).start()) {
            Signal.TERM.sendToGroup(leader.pid());
            assertThat(List.of(leader.waitFor().code(), member.waitFor().code()))
                    .containsOnly(143);
        }
    }

    @Test
    void theLoadersVariablesReachOnlyTheProgram() {
        Spawn spawn = Spawn.of("sh", "-c", "echo $LD_SHOW_AUXV")
                .env("LD_SHOW_AUXV", "1")
                .limit(Rlimit.CORE_SIZE, 0);
        assertThat(output(spawn).lines().filter(line -> line.startsWith("AT_EXECFN")))
                .extracting(line -> line.substring(line.lastIndexOf('/') + 1))
                .containsExactly("nice", "sh");
    }

    @Test
    void whatCannotStartThrowsWithLimitsToo() {
        Command.shell("cd \"$1\"; touch plain; echo '#!/no/shell' > script; chmod +x script", folder)
                .succeed();
        Map.of("no-such-program", "ENOENT", "./plain", "EACCES", "./script", "interpreter is missing: /no/shell")
                .forEach((program, reason) -> assertThatThrownBy(
                                Spawn.of(program).directory(folder).limit(Rlimit.CORE_SIZE, 0)::start)
                        .hasMessageContainingAll(program, reason));
        assertThatThrownBy(Spawn.of("true").limit(Rlimit.OPEN_FILES, Rlimit.UNLIMITED)::start)
                .hasMessageContainingAll("EPERM", "NOFILE");
        assertThatThrownBy(() -> Spawn.of("true").niceness(20)).hasMessageContaining("-20 to 19");
        assertThatThrownBy(() -> Spawn.of("true").umask(777)).hasMessageContaining("0777");
    }

    @Test
    void whatNeedsRightsThrowsWithoutThem() {
        String rights = "-setuid,-sys_nice";
        Command refused = Command.inside(SpawnTest.class, "refused");
        (Rig.isRoot() ? refused.under("setpriv", "--bounding-set", rights, "--inh-caps", rights) : refused).succeed();
    }

    static void refused() {
        assertThatThrownBy(Spawn.of("true").user(1234, 99)::start).hasMessageContainingAll("EPERM", "setresuid");
        assertThatThrownBy(Spawn.of("true").niceness(-20)::start).hasMessageContaining("CAP_SYS_NICE");
    }

    @Test
    void aScriptWithoutAnInterpreterIsRunByTheShell() {
        Command.shell(
                        "cd \"$1\"; echo 'echo \"$0|$1\"' > ./-hook; printf '\\177ELF\\0\\n' > binary; chmod +x ./*",
                        folder)
                .succeed();
        Path hook = folder.resolve("-hook");
        assertThat(output(Spawn.of(hook.toString(), "a b")).strip())
                .isEqualTo(Command.of(hook, "a b").text());
        assertThat(output(Spawn.of("./-hook", "x").directory(folder))).endsWith("-hook|x\n");
        assertThat(output(Spawn.of(hook.toString(), "x").limit(Rlimit.CORE_SIZE, 0)))
                .isEqualTo(hook + "|x\n");
        assertThatThrownBy(Spawn.of(folder.resolve("binary").toString())::start).hasMessageContaining("ENOEXEC");
    }

    @Test
    void anotherUserGetsOnlyTheCapabilitiesThatAreAskedFor() {
        Rig.require(Rig.isRoot(), "root");
        String held = "+setuid,+setgid,+net_bind_service,+dac_read_search";
        Command.inside(SpawnTest.class, "startAsAServiceWithAmbientCapabilities")
                .under(
                        "setpriv",
                        "--reuid=1234",
                        "--regid=1234",
                        "--clear-groups",
                        "--inh-caps=" + held,
                        "--ambient-caps=" + held)
                .succeed();
        assertThatThrownBy(Spawn.of("true").capabilities("kill")::start).hasMessageContaining("another user");
        assertThatThrownBy(Spawn.of("true").user(1, 1).capabilities("flying")::start)
                .hasMessageContaining("flying");
    }

    static void startAsAServiceWithAmbientCapabilities() {
        Spawn spawn = Spawn.of("grep", "-E", "^Cap(Inh|Prm|Eff|Amb)", "/proc/self/status")
                .user(65534, 65534);
        assertThat(output(spawn).lines()).hasSize(4).allMatch(line -> line.endsWith("0000000000000000"));
        assertThat(output(spawn.capabilities("CAP_NET_BIND_SERVICE")).lines())
                .hasSize(4)
                .allMatch(line -> line.endsWith("0000000000000400"));
        assertThatThrownBy(spawn.capabilities("CAP_SYS_ADMIN")::start).hasMessageContaining("EPERM");
    }
}
