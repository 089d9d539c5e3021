package dev.spelunk.libc.process;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.CStrings;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * The settings behind {@code prctl}. Those that the kernel keeps for each thread refuse a virtual one. Nothing here
 * blocks.
 */
public final class Prctl {
    private static final CFunction PRCTL = CFunction.libc("prctl", C_LONG, C_LONG, C_LONG, C_LONG);
    private static final int NAME_ROOM = 16;

    private Prctl() {}

    /** This thread's name, as {@code top} shows it. */
    public static String threadName() {
        OsThread.requirePlatformThread();
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment name = arena.allocate(NAME_ROOM);
            call(PR_GET_NAME(), name.address());
            return name.getString(0);
        }
    }

    /** Names this thread, in at most 15 bytes. */
    public static void setThreadName(String name) {
        OsThread.requirePlatformThread();
        if (CStrings.encode(name).length >= NAME_ROOM) {
            throw new IllegalArgumentException("a thread's name has at most " + (NAME_ROOM - 1) + " bytes: " + name);
        }
        try (Arena arena = Arena.ofConfined()) {
            call(PR_SET_NAME(), arena.allocateFrom(name).address());
        }
    }

    /** Whether the process can dump core and be traced by its user. */
    public static boolean isDumpable() {
        return call(PR_GET_DUMPABLE(), 0) == 1;
    }

    /** Allows or forbids core dumps, and tracing by the process's user. */
    public static void setDumpable(boolean on) {
        call(PR_SET_DUMPABLE(), on ? 1 : 0);
    }

    /** Whether orphans among the process's descendants become its children. */
    public static boolean isChildSubreaper() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment flag = arena.allocate(C_INT);
            call(PR_GET_CHILD_SUBREAPER(), flag.address());
            return flag.get(C_INT, 0) != 0;
        }
    }

    /** Says whether orphans among the process's descendants become its children. A {@link Subreaper} also reaps them. */
    public static void setChildSubreaper(boolean on) {
        call(PR_SET_CHILD_SUBREAPER(), on ? 1 : 0);
    }

    /** Whether programs that this thread starts are kept from gaining rights through setuid. */
    public static boolean hasNoNewPrivileges() {
        OsThread.requirePlatformThread();
        return call(PR_GET_NO_NEW_PRIVS(), 0) == 1;
    }

    /**
     * Keeps programs that this thread starts from gaining rights through setuid. It cannot be undone. {@link
     * Self#forbidNewPrivileges()} does so for all threads.
     */
    public static void setNoNewPrivileges() {
        OsThread.requirePlatformThread();
        call(PR_SET_NO_NEW_PRIVS(), 1);
    }

    /** Has the process sent a signal when its parent ends, for as long as this thread lives. */
    public static void setParentDeathSignal(Signal signal) {
        OsThread.requirePlatformThread();
        call(PR_SET_PDEATHSIG(), signal.number());
    }

    private static long call(int option, long argument) {
        return PRCTL.call(option, argument, 0L, 0L, 0L);
    }
}
