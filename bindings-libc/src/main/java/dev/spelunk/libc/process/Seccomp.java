package dev.spelunk.libc.process;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.threads.Background;
import dev.spelunk.libc.raw.sock_filter;
import dev.spelunk.libc.raw.sock_fprog;
import dev.spelunk.libc.system.Machine;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Filters for all threads of the process. The kernel spreads {@code no_new_privs} along with a filter, and in no other way. */
final class Seccomp {
    private static final CFunction SECCOMP = CFunction.systemCall("seccomp", SYS_seccomp(), C_INT, C_INT, C_POINTER);

    /** One instruction. A jump skips so many when its test holds, and so many when it does not. */
    record Step(int code, int value, int ifTrue, int ifFalse) {}

    private static final Step ALLOW = new Step(BPF_RET() | BPF_K(), SECCOMP_RET_ALLOW(), 0, 0);
    private static final Step REFUSE = new Step(BPF_RET() | BPF_K(), SECCOMP_RET_ERRNO() | EACCES(), 0, 0);

    static final List<Step> ALLOW_ALL = List.of(ALLOW);

    /** Another architecture's calls have other numbers, so they are all refused. */
    static final List<Step> NO_PROGRAMS = List.of(
            load(SPELUNK_SECCOMP_ARCH()),
            jump(BPF_JEQ(), SPELUNK_AUDIT_ARCH(), 0, 5),
            load(SPELUNK_SECCOMP_NR()),
            jump(BPF_JGE(), SPELUNK_FOREIGN_CALLS(), 3, 0),
            jump(BPF_JEQ(), SYS_execve(), 2, 0),
            jump(BPF_JEQ(), SYS_execveat(), 1, 0),
            ALLOW,
            REFUSE);

    /** Filters pile up, and each slows every call. */
    private static final Set<List<Step>> INSTALLED = new HashSet<>();

    private Seccomp() {}

    private static Step load(int offset) {
        return new Step(BPF_LD() | BPF_W() | BPF_ABS(), offset, 0, 0);
    }

    private static Step jump(int test, int value, int ifTrue, int ifFalse) {
        return new Step(BPF_JMP() | test | BPF_K(), value, ifTrue, ifFalse);
    }

    /** It works on a passing thread, so that a virtual thread may call it and a failure leaves nothing behind. */
    static synchronized void install(List<Step> steps) {
        if (INSTALLED.contains(steps)) {
            return;
        }
        long result = Background.call("spelunk-seccomp", () -> attempt(steps));
        if (result > 0) {
            throw SECCOMP.failure(ESRCH()).withHint("the thread " + result + " has a filter of its own");
        }
        if (result == -EINVAL() || result == -ENOSYS()) {
            throw SECCOMP.failure(ENOSYS())
                    .withHint("it takes Linux 4.17 with seccomp filters, and this is "
                            + Machine.uname().release());
        }
        CFunction.check((int) result, "seccomp", "");
        INSTALLED.add(steps);
    }

    private static long attempt(List<Step> steps) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment code = sock_filter.allocateArray(steps.size(), arena);
            for (int i = 0; i < steps.size(); i++) {
                MemorySegment each = sock_filter.asSlice(code, i);
                sock_filter.code(each, (short) steps.get(i).code);
                sock_filter.k(each, steps.get(i).value);
                sock_filter.jt(each, (byte) steps.get(i).ifTrue);
                sock_filter.jf(each, (byte) steps.get(i).ifFalse);
            }
            MemorySegment program = sock_fprog.allocate(arena);
            sock_fprog.len(program, (short) steps.size());
            sock_fprog.filter(program, code);
            Prctl.setNoNewPrivileges();
            // Without the second flag, kernels before 5.16 would turn on costly defences against speculation.
            int flags = (int) (SECCOMP_FILTER_FLAG_TSYNC() | SECCOMP_FILTER_FLAG_SPEC_ALLOW());
            return SECCOMP.attempt(SECCOMP_SET_MODE_FILTER(), flags, program);
        }
    }
}
