package dev.spelunk.libc.process;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Linking;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** This process. None of these calls blocks, and any thread may make them. */
public final class Self {
    private static final CFunction GETGROUPS = CFunction.libc("getgroups");

    private static final class Pid {
        static final MethodHandle CALL = Linking.critical(LibC.class, "getpid");
    }

    private Self() {}

    /** The process's id. */
    public static int pid() {
        try {
            return (int) Pid.CALL.invokeExact();
        } catch (Throwable thrown) {
            throw Linking.unchecked(thrown);
        }
    }

    /** The parent's id. */
    public static int parentPid() {
        return getppid();
    }

    /** The id of the process group. */
    public static int processGroup() {
        return getpgrp();
    }

    /** The id of the session. */
    public static int session() {
        return getsid(0);
    }

    /** The user who started it. */
    public static long uid() {
        return Integer.toUnsignedLong(getuid());
    }

    /** The user whose rights it has. */
    public static long effectiveUid() {
        return Integer.toUnsignedLong(geteuid());
    }

    /** The group that started it. */
    public static long gid() {
        return Integer.toUnsignedLong(getgid());
    }

    /** The group whose rights it has. */
    public static long effectiveGid() {
        return Integer.toUnsignedLong(getegid());
    }

    /** The further groups whose rights it has. */
    public static List<Long> groups() {
        try (Arena arena = Arena.ofConfined()) {
            int room = (int) GETGROUPS.call(0, MemorySegment.NULL);
            MemorySegment ids = arena.allocate(C_INT, room);
            return IntStream.of(ids.toArray(C_INT))
                    .limit(GETGROUPS.call(room, ids))
                    .mapToObj(Integer::toUnsignedLong)
                    .toList();
        }
    }

    /** What the kernel told the process at its start, by the raw layer's {@code AT_} numbers, such as {@code AT_HWCAP}. */
    public static Map<Integer, Long> auxiliaryVector() {
        try (Fd file = Fd.open(Path.of("/proc/self/auxv"))) {
            long[] words = MemorySegment.ofArray(file.readAllBytes()).toArray(C_LONG.withByteAlignment(1));
            Map<Integer, Long> vector = new LinkedHashMap<>();
            for (int i = 0; i + 1 < words.length && words[i] != AT_NULL(); i += 2) {
                vector.put((int) words[i], words[i + 1]);
            }
            return Collections.unmodifiableMap(vector);
        }
    }

    /** Keeps the programs that any thread starts from gaining rights through setuid or file capabilities, for good. */
    public static void forbidNewPrivileges() {
        Seccomp.install(Seccomp.ALLOW_ALL);
    }

    /** Keeps all threads from starting programs, for good: each try fails with {@code EACCES}. It forbids new privileges too. */
    public static void forbidStartingPrograms() {
        Seccomp.install(Seccomp.NO_PROGRAMS);
    }
}
