package dev.spelunk.libc.process;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.internal.Library;
import java.io.File;
import java.lang.foreign.MemorySegment;
import java.util.stream.Stream;

/** Substitutes for the actions that an older glibc's {@code posix_spawn} lacks. */
final class OlderSpawn {
    static final boolean CAN_CHANGE_DIRECTORY = Library.LOADER.has("posix_spawn_file_actions_addchdir_np");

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
}
