package dev.spelunk.libc.internal.proc;

import static dev.spelunk.libc.raw.LibC.AT_FDCWD;
import static dev.spelunk.libc.raw.LibC.C_CHAR;
import static dev.spelunk.libc.raw.LibC.EACCES;
import static dev.spelunk.libc.raw.LibC.ENAMETOOLONG;
import static dev.spelunk.libc.raw.LibC.ENOENT;
import static dev.spelunk.libc.raw.LibC.EPERM;
import static dev.spelunk.libc.raw.LibC.ESRCH;
import static dev.spelunk.libc.raw.LibC.O_CLOEXEC;
import static dev.spelunk.libc.raw.LibC.O_RDONLY;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Dir;
import dev.spelunk.libc.DirEntry;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.WalkOptions;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.io.FdCalls;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the files of {@code /proc}, as text with a character for each byte. What has vanished with its process, or may not
 * be read, is null.
 */
public final class ProcFiles {
    private static final CFunction READ = CFunction.libc("read");
    private static final CFunction READLINK = CFunction.libc("readlinkat");
    private static final int BUFFER_SIZE = 8192;

    private ProcFiles() {}

    /** The ids of the processes, in rising order. */
    public static Seq<Integer> pids() {
        return list("/proc")
                .filter(name -> name.charAt(0) >= '0' && name.charAt(0) <= '9')
                .map(Integer::parseInt);
    }

    private static Seq<String> list(String folder) {
        return Dir.walk(Bytes.of(folder), WalkOptions.defaults().maxDepth(1)).map(DirEntry::name);
    }

    /** The numbers of a process's descriptors. */
    public static List<String> descriptors(int pid) {
        try {
            return list("/proc/" + pid + "/fd").toList();
        } catch (ErrnoException failure) {
            requireOutOfReach(failure.errno(), failure.call(), failure.subject());
            return List.of();
        }
    }

    public static @Nullable String read(String path) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment buffer = arena.allocate(BUFFER_SIZE);
            int fd = (int) FdCalls.OPENAT.attempt(AT_FDCWD(), named(buffer, path), O_RDONLY() | O_CLOEXEC(), 0);
            if (fd < 0) {
                requireOutOfReach(-fd, "openat", path);
                return null;
            }
            try {
                StringBuilder text = new StringBuilder();
                for (long count; (count = READ.attempt(fd, buffer, buffer.byteSize())) != 0; ) {
                    if (count < 0) {
                        requireOutOfReach((int) -count, "read", path);
                        return null;
                    }
                    text.append(text(buffer, count));
                }
                return text.toString();
            } finally {
                LibC.close(fd);
            }
        }
    }

    /** Where a link leads. */
    public static @Nullable String link(String path) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment buffer = arena.allocate(BUFFER_SIZE);
            long count = READLINK.attempt(AT_FDCWD(), arena.allocateFrom(path), buffer, buffer.byteSize());
            if (count < 0) {
                requireOutOfReach((int) -count, "readlinkat", path);
                return null;
            }
            return text(buffer, count);
        }
    }

    /** Such text as a row's field. */
    public static Object field(String text) {
        return Bytes.textOrBytes(text.getBytes(ISO_8859_1), 0, text.length());
    }

    /** Such text as its bytes. */
    public static Bytes bytes(String text) {
        return Bytes.of(text.getBytes(ISO_8859_1));
    }

    private static MemorySegment named(MemorySegment buffer, String path) {
        buffer.setString(0, path);
        return buffer;
    }

    private static String text(MemorySegment buffer, long count) {
        return new String(buffer.asSlice(0, count).toArray(C_CHAR), ISO_8859_1);
    }

    private static void requireOutOfReach(int errno, String call, String path) {
        if (errno != ENOENT() && errno != ESRCH() && errno != EACCES() && errno != EPERM() && errno != ENAMETOOLONG()) {
            throw new ErrnoException(call, path, errno);
        }
    }
}
