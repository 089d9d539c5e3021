package dev.spelunk.libc.process;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.threads.Background;
import dev.spelunk.libc.internal.wait.Reactor;
import java.nio.file.Path;
import java.util.function.Supplier;

/**
 * What a child inherits from the thread that starts it: niceness, and the umask and working directory once that thread
 * has its own. They are set on a passing thread, so that the rest of the JVM never sees them.
 */
final class SpawningThread {
    private static final CFunction UNSHARE = CFunction.libc("unshare");
    private static final CFunction CHDIR = CFunction.libc("chdir");
    private static final CFunction SET_PRIORITY = CFunction.libc("setpriority");

    private SpawningThread() {}

    static Child run(Supplier<Child> start) {
        // The reactor starts with a wait, and must not take its niceness from a passing thread.
        Reactor.hold();
        try {
            return Background.call("spelunk-spawn", start);
        } finally {
            Reactor.letGo();
        }
    }

    static void setNiceness(int niceness) {
        long result = SET_PRIORITY.attempt(PRIO_PROCESS(), 0, niceness);
        if (result < 0) {
            throw new ErrnoException(
                    "setpriority", "to " + niceness, (int) -result, "lowering it needs CAP_SYS_NICE, or Rlimit.NICE");
        }
    }

    /** Returns false in a sandbox that forbids {@code unshare}, as containers often do. */
    static boolean trySetUmask(int mask) {
        if (UNSHARE.attempt(CLONE_FS()) < 0) {
            return false;
        }
        umask(mask);
        return true;
    }

    static void setDirectory(Path directory) {
        long result = UNSHARE.attempt(CLONE_FS());
        if (result < 0) {
            throw new ErrnoException(
                    "unshare", "", (int) -result, "a child's working directory needs this, or glibc 2.29 or later");
        }
        CHDIR.call(directory);
    }
}
