package dev.spelunk.libc.process;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.Library;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Linking;
import java.io.File;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Substitutes for the actions that an older glibc's {@code posix_spawn} lacks. */
final class OlderSpawn {
    static final boolean CAN_CHANGE_DIRECTORY = Library.LOADER.has("posix_spawn_file_actions_addchdir_np");

    private static final CFunction UNSHARE = CFunction.libc("unshare");
    private static final CFunction CHDIR = CFunction.libc("chdir");

    /** New descriptors take the lowest free numbers, so this covers what other threads open in the meantime. */
    private static final int OPENED_MEANWHILE = 1024;

    private OlderSpawn() {}

    /** Has the child close every descriptor from {@code first} on. Returns an error number, or 0. */
    static int addCloseFrom(MemorySegment actions, int first) {
        if (Library.LOADER.has("posix_spawn_file_actions_addclosefrom_np")) {
            return posix_spawn_file_actions_addclosefrom_np(actions, first);
        }
        long end = sysconf(_SC_OPEN_MAX());
        String[] open = new File("/proc/self/fd").list();
        if (open != null) {
            long highest = Stream.of(open).mapToLong(Long::parseLong).max().orElse(0);
            end = Math.min(end, highest + OPENED_MEANWHILE);
        }
        int errno = 0;
        for (int number = first; number < end && errno == 0; number++) {
            errno = posix_spawn_file_actions_addclose(actions, number);
        }
        return errno;
    }

    /** Starts a child from a passing thread that has a working directory of its own. */
    static Child inDirectory(Path directory, Supplier<Child> start) {
        Supplier<Child> there = () -> {
            long result = UNSHARE.attempt(CLONE_FS());
            if (result < 0) {
                throw new ErrnoException(
                        "unshare", "", (int) -result, "a child's working directory needs this, or glibc 2.29 or later");
            }
            CHDIR.call(directory);
            return start.get();
        };
        try {
            return CompletableFuture.supplyAsync(there, Thread.ofPlatform().daemon()::start)
                    .join();
        } catch (CompletionException failure) {
            throw Linking.unchecked(failure.getCause() == null ? failure : failure.getCause());
        }
    }
}
