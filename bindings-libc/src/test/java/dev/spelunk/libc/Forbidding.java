package dev.spelunk.libc;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.nio.file.Path;

/** Runs a command under a seccomp filter that refuses one system call, as a container or an old kernel does. */
public final class Forbidding {
    private Forbidding() {}

    public static Command call(String name, String errno, Path folder, Command command) {
        return command.under(Rig.compileC(folder, "forbid-" + name, """
                #include <errno.h>
                #include <linux/filter.h>
                #include <linux/seccomp.h>
                #include <stddef.h>
                #include <sys/prctl.h>
                #include <sys/syscall.h>
                #include <unistd.h>
                int main(int count, char **words) {
                    struct sock_filter code[] = {
                        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
                        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_%s, 0, 1),
                        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | %s),
                        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
                    };
                    struct sock_fprog program = {4, code};
                    return count < 2 || prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)
                        || prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) || execvp(words[1], words + 1);
                }
                """.formatted(name, errno)));
    }
}
