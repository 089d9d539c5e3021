package dev.spelunk.libc.process;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.raw.siginfo_t;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Collects ended children, always by id, and knows which of them belong to a {@link Child}. */
final class Zombies {
    private static final CFunction WAITID = CFunction.libc("waitid");
    private static final int SIGNALLED = 128;
    private static final Map<Integer, Object> OWNERS = new ConcurrentHashMap<>();

    private Zombies() {}

    static void own(int pid, Object owner) {
        OWNERS.put(pid, owner);
    }

    /** Blocks until the child ends. */
    static ExitStatus collect(int pid, Object owner) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment info = siginfo_t.allocate(arena);
            long result = WAITID.attempt(P_PID(), pid, info, WEXITED());
            OWNERS.remove(pid, owner);
            if (result < 0) {
                throw WAITID.failure((int) -result);
            }
            return status(info);
        }
    }

    /** Whether it is a child that has not ended. */
    static boolean isRunning(int pid) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment info = siginfo_t.allocate(arena);
            return WAITID.attempt(P_PID(), pid, info, WEXITED() | WNOHANG() | WNOWAIT()) == 0
                    && siginfo_t.si_signo(info) == 0;
        }
    }

    /** Whether it is a child that has ended, and no {@link Child}'s. */
    static boolean isStray(int pid) {
        return ifStray(pid, WNOWAIT()).isPresent();
    }

    static Optional<ExitStatus> collectIfStray(int pid) {
        return ifStray(pid, 0);
    }

    private static Optional<ExitStatus> ifStray(int pid, int flags) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment info = siginfo_t.allocate(arena);
            return !OWNERS.containsKey(pid)
                            && WAITID.attempt(P_PID(), pid, info, WEXITED() | WNOHANG() | flags) == 0
                            && siginfo_t.si_signo(info) != 0
                    ? Optional.of(status(info))
                    : Optional.empty();
        }
    }

    private static ExitStatus status(MemorySegment info) {
        int value = siginfo_t._sifields._sigchld.si_status(siginfo_t._sifields._sigchld(siginfo_t._sifields(info)));
        return siginfo_t.si_code(info) == CLD_EXITED()
                ? new ExitStatus(value, Optional.empty())
                : new ExitStatus(SIGNALLED + value, Optional.of(new Signal(value)));
    }
}
