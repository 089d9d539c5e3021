package dev.spelunk.libc.fs;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.call.Ids;
import dev.spelunk.libc.internal.call.PathBytes;
import dev.spelunk.libc.internal.call.Sized;
import dev.spelunk.libc.internal.call.Spare;
import dev.spelunk.libc.internal.call.Times;
import dev.spelunk.libc.raw.glob_t;
import dev.spelunk.libc.raw.timespec;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.LongStream;

/**
 * Operations on files by name. Any thread may call; each blocks only for the disk, leaves nothing open, and fails with
 * an {@link ErrnoException}.
 */
public final class Fs {
    private static final CFunction MKDIR = CFunction.libc("mkdir");
    private static final CFunction MKFIFO = CFunction.libc("mkfifo");
    private static final CFunction RMDIR = CFunction.libc("rmdir");
    private static final CFunction UNLINK = CFunction.libc("unlink");
    private static final CFunction LINK = CFunction.libc("link");
    private static final CFunction SYMLINK = CFunction.libc("symlink");
    private static final CFunction READLINK = CFunction.libc("readlink");
    private static final CFunction RENAME = CFunction.libc("renameat2");
    private static final CFunction CHMOD = CFunction.libc("chmod");
    private static final CFunction CHOWN = CFunction.libc("chown");
    private static final CFunction LCHOWN = CFunction.libc("lchown");
    private static final CFunction UTIMENS = CFunction.libc("utimensat");
    private static final CFunction GLOB = CFunction.libc("glob");

    private Fs() {}

    /** The path with these bytes, which need not be text in this locale. */
    public static Path path(Bytes bytes) {
        return PathBytes.toPath(CStrings.encode(bytes));
    }

    /** The exact bytes of a path, which its {@code toString} may not keep. */
    public static Bytes bytes(Path path) {
        return Bytes.of(PathBytes.of(path));
    }

    /** Creates a directory with {@code mode}, less the umask. */
    public static void mkdir(Path directory, int mode) {
        MKDIR.call(directory, mode);
    }

    /** Creates a named pipe with {@code mode}, less the umask. */
    public static void mkfifo(Path fifo, int mode) {
        MKFIFO.call(fifo, mode);
    }

    /** Removes an empty directory. */
    public static void rmdir(Path directory) {
        RMDIR.call(directory);
    }

    /** Removes a name that is not a directory's. */
    public static void unlink(Path path) {
        UNLINK.call(path);
    }

    /** Gives an existing file one more name. */
    public static void link(Path existing, Path link) {
        LINK.call(existing, link);
    }

    /** Creates a symbolic link that points at {@code target}. */
    public static void symlink(Path target, Path link) {
        SYMLINK.call(target, link);
    }

    /** What a symbolic link points at. */
    public static Path readlink(Path link) {
        return PathBytes.toPath(Sized.read(READLINK, link));
    }

    /** Renames, and replaces {@code to} in the same step if it exists. */
    public static void rename(Path from, Path to) {
        RENAME.call(AT_FDCWD(), from, AT_FDCWD(), to, 0);
    }

    /** Renames, or fails with {@code EEXIST}, with no moment between the look and the move. */
    public static void renameNoReplace(Path from, Path to) {
        RENAME.call(AT_FDCWD(), from, AT_FDCWD(), to, RENAME_NOREPLACE());
    }

    /** Swaps two files or directories in one step. */
    public static void exchange(Path one, Path other) {
        RENAME.call(AT_FDCWD(), one, AT_FDCWD(), other, RENAME_EXCHANGE());
    }

    /** Sets the permission bits, such as {@code 0640}. */
    public static void chmod(Path path, int mode) {
        CHMOD.call(path, mode);
    }

    /** Sets the owner and the group. */
    public static void chown(Path path, long uid, long gid) {
        CHOWN.call(path, Ids.narrow(uid), Ids.narrow(gid));
    }

    /** Sets the owner and the group of a symbolic link itself. */
    public static void chownLink(Path link, long uid, long gid) {
        LCHOWN.call(link, Ids.narrow(uid), Ids.narrow(gid));
    }

    /** Sets the times of last access and last modification. */
    public static void setTimes(Path path, Instant accessed, Instant modified) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment times = timespec.allocateArray(2, arena);
            Times.toTimespec(Duration.between(Instant.EPOCH, accessed), times);
            Times.toTimespec(Duration.between(Instant.EPOCH, modified), timespec.asSlice(times, 1));
            UTIMENS.call(AT_FDCWD(), path, times, 0);
        }
    }

    /** The paths that match a shell pattern, braces included, in the order of their bytes. Each run looks afresh. */
    public static Seq<Path> glob(String pattern) {
        CStrings.encode(pattern);
        // glob expands braces by recursion, and to as many patterns as their product.
        if (pattern.length() > PATH_MAX()
                || pattern.chars().filter(c -> c == '{').count() > 8
                || pattern.chars().filter(c -> c == '/').count() > 64) {
            throw new IllegalArgumentException(
                    "a pattern may have " + PATH_MAX() + " characters, 8 braces and 64 slashes");
        }
        return () -> Seq.from(matches(pattern)).map(Fs::path).open();
    }

    private static List<Bytes> matches(String pattern) {
        Spare.requireDescriptor(GLOB, pattern);
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment found = glob_t.allocate(arena);
            try {
                if (GLOB.status(pattern, GLOB_BRACE() | GLOB_NOSORT(), MemorySegment.NULL, found) == GLOB_NOSPACE()) {
                    throw GLOB.failure(ENOMEM(), pattern);
                }
                return LongStream.range(0, glob_t.gl_pathc(found))
                        .mapToObj(i ->
                                Bytes.of(CStrings.bytes(glob_t.gl_pathv(found).getAtIndex(C_POINTER, i))))
                        .sorted()
                        .toList();
            } finally {
                globfree(found);
            }
        }
    }
}
