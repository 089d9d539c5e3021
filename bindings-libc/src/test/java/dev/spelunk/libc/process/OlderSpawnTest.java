package dev.spelunk.libc.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OlderSpawnTest {
    /** Runs a program on what it takes for a kernel before 5.3. */
    private static final String WITHOUT_PIDFD = """
            #include <errno.h>
            #include <linux/filter.h>
            #include <linux/seccomp.h>
            #include <sys/prctl.h>
            #include <sys/syscall.h>
            #include <unistd.h>
            int main(int count, char **words) {
                struct sock_filter steps[] = {
                    BPF_STMT(BPF_LD | BPF_W | BPF_ABS, 0),
                    BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_pidfd_open, 0, 1),
                    BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | ENOSYS),
                    BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
                };
                struct sock_fprog filter = {4, steps};
                return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter)
                    || execvp(words[1], words + 1);
            }
            """;

    @TempDir
    Path folder;

    @Test
    void aChildStartsInAFolderWhileThisProcessStaysInItsOwn() throws IOException {
        Path before = Files.readSymbolicLink(Path.of("/proc/self/cwd"));
        try (Child child = SpawningThread.run(() -> {
            SpawningThread.setDirectory(folder);
            return Spawn.of("touch", "here").start();
        })) {
            assertThat(child.waitFor().code()).isZero();
        }
        assertThat(folder.resolve("here")).exists();
        assertThat(Files.readSymbolicLink(Path.of("/proc/self/cwd"))).isEqualTo(before);
    }

    @Test
    void aKernelWithoutPidfdsIsFoundOutBeforeAnythingRuns() {
        Command.inside(OlderSpawnTest.class, "startWithoutPidfds")
                .under(Rig.compileC(folder, "old-kernel", WITHOUT_PIDFD))
                .succeed();
    }

    // An attempt to run the program would end in ENOENT.
    static void startWithoutPidfds() {
        assertThatThrownBy(Spawn.of("no-such-program")::start).hasMessageContainingAll("ENOSYS", "Linux 5.3");
    }

    @Test
    void aUmaskIsSetWhereUnshareIsForbidden() {
        Command.inside(OlderSpawnTest.class, "startWithAUmask")
                .under(Rig.compileC(folder, "container", WITHOUT_PIDFD.replace("SYS_pidfd_open", "SYS_unshare")))
                .succeed();
    }

    static void startWithAUmask() {
        Spawn spawn = Spawn.of("sh", "-c", "echo $(umask) \"$0\"", "$(not run)").umask(0057);
        assertThat(SpawnTest.output(spawn)).isEqualTo("0057 $(not run)\n");
    }
}
