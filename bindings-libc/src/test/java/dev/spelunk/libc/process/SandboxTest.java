package dev.spelunk.libc.process;

import static dev.spelunk.libc.process.SpawnTest.output;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.Forbidding;
import dev.spelunk.libc.OsPipe;
import dev.spelunk.libc.process.Sandbox.Restriction;
import dev.spelunk.libc.system.Pty;
import dev.spelunk.libc.system.Terminal;
import dev.spelunk.libc.system.User;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SandboxTest {
    private static final Sandbox SYSTEM = Sandbox.closed().read(Path.of("/usr"));

    @TempDir
    Path folder;

    private static void requireLandlock() {
        Rig.require(SYSTEM.enforced().size() == Restriction.values().length, "Landlock of Linux 6.7");
    }

    private boolean works(Sandbox sandbox, String script) {
        Spawn spawn = Spawn.of("bash", "-c", "if (" + script + ") 2>&1; then echo yes; fi");
        return output(spawn.directory(folder).sandbox(sandbox)).endsWith("yes\n");
    }

    @Test
    void theChildReachesOnlyItsPathsAndTheParentAll() throws IOException {
        requireLandlock();
        Command.shell("cd \"$1\"; mkdir in out; echo a | tee in/a secret single; ln -s ../secret out/link", folder)
                .succeed();
        Sandbox box = SYSTEM.read(folder.resolve("in")).write(folder.resolve("out"), folder.resolve("single"));
        assertThat(List.of(
                        "cat in/a",
                        "ls in",
                        "cp in/a out/b",
                        "mkdir out/d && ln out/b out/d/b",
                        "rm -r out/d",
                        "echo b > single"))
                .allMatch(script -> works(box, script));
        assertThat(List.of(
                        "cat secret",
                        "cat out/link",
                        "ls .",
                        "echo b >> in/a",
                        "rm in/a",
                        "rm single",
                        "mkdir new",
                        "ln secret out/hard",
                        "mknod out/null c 1 3"))
                .noneMatch(script -> works(box, script));
        Sandbox perl = box.read(Path.of("/dev/null"));
        assertThat(works(perl, "perl -e 'truncate(\"in/a\", 0) or exit 1'")).isFalse();
        assertThat(works(perl, "perl -e 'truncate(\"out/b\", 0) or exit 1'")).isTrue();
        assertThat(folder.resolve("in/a")).hasContent("a");
        assertThat(Files.readString(folder.resolve("secret"))).isEqualTo("a\n");
        assertThat(output(Spawn.of("cat", "secret").directory(folder))).isEqualTo("a\n");
        assertThat(output(Spawn.of("grep", "NoNewPrivs", "/proc/self/status").sandbox(box.read(Path.of("/proc")))))
                .endsWith("1\n");
    }

    @Test
    void tcpReachesOnlyItsPorts() throws IOException {
        requireLandlock();
        try (ServerSocket one = new ServerSocket(0, 9, InetAddress.ofLiteral("127.0.0.1"));
                ServerSocket other = new ServerSocket(0, 9, one.getInetAddress())) {
            String connect = ": < /dev/tcp/127.0.0.1/";
            Sandbox box = SYSTEM.connectTcp(one.getLocalPort()).read(Path.of("/dev/null"));
            assertThat(works(box, connect + one.getLocalPort())).isTrue();
            assertThat(works(box, connect + other.getLocalPort())).isFalse();
            assertThat(works(SYSTEM, connect + one.getLocalPort())).isFalse();
            assertThat(works(SYSTEM.anyTcp(), connect + other.getLocalPort())).isTrue();
            String bind =
                    "perl -MSocket -e 'socket(S, PF_INET, SOCK_STREAM, 0); bind(S, sockaddr_in(0, INADDR_LOOPBACK)) or exit 1'";
            assertThat(works(box, bind)).isFalse();
            assertThat(works(box.bindTcp(0), bind)).isTrue();
        }
    }

    @Test
    void whatCannotStartThrows() {
        requireLandlock();
        Command.shell("cd \"$1\"; cp /bin/true hidden", folder).succeed();
        String hidden = folder.resolve("hidden").toString();
        assertThatThrownBy(Spawn.of(hidden).sandbox(SYSTEM)::start).hasMessageContainingAll("EACCES", "sandbox");
        assertThatThrownBy(Spawn.of(hidden).limit(Rlimit.CORE_SIZE, 0).sandbox(SYSTEM)::start)
                .hasMessageContainingAll("EACCES", "sandbox");
        assertThatThrownBy(Spawn.of("true")
                        .sandbox(SYSTEM.read(folder.resolve("missing")).bestEffort())::start)
                .hasMessageContainingAll("missing", "ENOENT", "sandbox");
        assertThatThrownBy(() -> SYSTEM.bindTcp(65536)).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void everyOtherSettingWorksInASandboxThatHoldsOnlyTheProgram() {
        requireLandlock();
        Rig.require(Rig.isRoot(), "root");
        Path program = Rig.compileC(folder, "report", """
                #include <fcntl.h>
                #include <stdio.h>
                #include <stdlib.h>
                #include <sys/resource.h>
                #include <sys/stat.h>
                #include <unistd.h>
                int main(void) {
                    struct rlimit files;
                    char here[99];
                    getrlimit(RLIMIT_NOFILE, &files);
                    dprintf(5, "%d %d %d %o %d %d %d %s %s %d", getuid(), getgroups(0, NULL), (int) files.rlim_cur, umask(0),
                        getpriority(PRIO_PROCESS, 0), isatty(0), getsid(0) == getpid(), getcwd(here, sizeof here),
                        getenv("LD_BIND_NOW"), open("/etc/passwd", O_RDONLY) < 0 && open("/bin/cat", O_RDONLY) < 0);
                }
                """, "-static");
        Command.of("chmod", "755", folder).succeed();
        try (Pty pty = Pty.open(new Terminal.Size(80, 24));
                OsPipe pipe = OsPipe.open();
                Child child = Spawn.of(program.toString())
                        .sandbox(Sandbox.closed().read(program))
                        .user(User.byId(65534).orElseThrow())
                        .capabilities("CAP_NET_BIND_SERVICE")
                        .limit(Rlimit.OPEN_FILES, 77)
                        .umask(027)
                        .niceness(19)
                        .terminal(pty)
                        .directory(Path.of("/usr"))
                        .env("LD_BIND_NOW", "on")
                        .pass(5, pipe.writer())
                        .start()) {
            pipe.writer().close();
            assertThat(pipe.reader().readAllBytes()).asString(UTF_8).isEqualTo("65534 1 77 27 19 1 1 /usr on 1");
            assertThat(child.waitFor().isSuccess()).isTrue();
        }
    }

    @Test
    void itNeedsNoRightsAndMayBeTheFirstThingThatAProgramDoes() {
        requireLandlock();
        Command first = Command.inside(SandboxTest.class, "confineFirst");
        (Rig.isRoot() ? first.under("setpriv", "--bounding-set=-all") : first).succeed();
    }

    static void confineFirst() {
        assertThat(output(Spawn.of("sh", "-c", "cat /etc/passwd 2>&1; true").sandbox(SYSTEM)))
                .contains("denied");
    }

    @Test
    void withoutLandlockItFailsClosed() {
        Forbidding.call(
                        "landlock_create_ruleset",
                        "ENOSYS",
                        folder,
                        Command.inside(SandboxTest.class, "withoutLandlock"))
                .succeed();
    }

    static void withoutLandlock() {
        assertThat(SYSTEM.enforced()).isEmpty();
        assertThatThrownBy(Spawn.of("true").sandbox(SYSTEM)::start).hasMessageContainingAll("ENOSYS", "Linux 5.13");
        assertThat(output(Spawn.of("cat", "/etc/passwd").sandbox(SYSTEM.bestEffort())))
                .contains("root");
    }

    @Test
    void anOlderLandlockEnforcesAPartOnRequest() {
        requireLandlock();
        Path library = Rig.compileC(folder, "older.so", """
                #include <dlfcn.h>
                #include <sys/syscall.h>
                long syscall(long number, long a, long b, long c, long d, long e, long f) {
                    long (*real)(long, ...) = dlsym(RTLD_NEXT, "syscall");
                    return number == SYS_landlock_create_ruleset && !a ? 3 : real(number, a, b, c, d, e, f);
                }
                """, "-shared", "-fPIC", "-D_GNU_SOURCE");
        Command.inside(SandboxTest.class, "withoutTcpRules")
                .env("LD_PRELOAD", library)
                .succeed();
    }

    static void withoutTcpRules() {
        Spawn cat = Spawn.of("sh", "-c", "cat /etc/passwd 2>&1; true").cleanEnv();
        assertThat(SYSTEM.enforced()).containsExactly(Restriction.FILES, Restriction.TRUNCATION);
        assertThatThrownBy(cat.sandbox(SYSTEM)::start).hasMessageContainingAll("ENOSYS", "TCP takes Linux 6.7");
        assertThat(output(cat.sandbox(SYSTEM.anyTcp()))).contains("denied");
        assertThat(output(cat.sandbox(SYSTEM.connectTcp(80).bestEffort()))).contains("denied");
    }

    @Test
    void allThreadsGiveUpPrivilegesAndPrograms() {
        Command.inside(SandboxTest.class, "giveUp").succeed();
    }

    static void giveUp() throws Exception {
        try (ExecutorService older = Executors.newSingleThreadExecutor()) {
            Command flag = Command.of("grep", "NoNewPrivs", "/proc/self/status");
            assertThat(older.submit(flag::text).get()).endsWith("0");
            Thread.ofVirtual().start(Self::forbidNewPrivileges).join();
            assertThat(older.submit(flag::text).get()).endsWith("1");
            assertThat(flag.text()).endsWith("1");
            Self.forbidStartingPrograms();
            assertThatThrownBy(Spawn.of("/bin/true")::start).hasMessageContaining("EACCES");
            assertThatThrownBy(older.submit(() -> new ProcessBuilder("/bin/true").start())::get)
                    .hasCauseInstanceOf(IOException.class);
        }
    }
}
