package dev.spelunk.libc.fs;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.raw.statvfs;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;

/**
 * What {@code statvfs} says of a file system. Sizes are in bytes.
 *
 * @param total its size
 * @param free what is unused
 * @param available what of that a user who is not root may take
 * @param totalInodes how many files it can hold
 * @param freeInodes how many more
 * @param blockSize its unit of allocation
 * @param longestName the most bytes in a file's name
 * @param readOnly whether it is mounted read-only
 */
public record FsUsage(
        long total,
        long free,
        long available,
        long totalInodes,
        long freeInodes,
        long blockSize,
        long longestName,
        boolean readOnly) {
    private static final CFunction STATVFS = CFunction.libc("statvfs");

    /** Of the file system that holds {@code path}. It blocks until that answers, which over a network may be long. */
    public static FsUsage of(Path path) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment usage = statvfs.allocate(arena);
            STATVFS.call(path, usage);
            long block = statvfs.f_frsize(usage);
            return new FsUsage(
                    statvfs.f_blocks(usage) * block,
                    statvfs.f_bfree(usage) * block,
                    statvfs.f_bavail(usage) * block,
                    statvfs.f_files(usage),
                    statvfs.f_ffree(usage),
                    block,
                    statvfs.f_namemax(usage),
                    (statvfs.f_flag(usage) & LibC.ST_RDONLY()) != 0);
        }
    }

    /** The bytes in use. */
    public long used() {
        return total - free;
    }
}
