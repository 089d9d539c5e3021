package dev.spelunk.libc.internal.proc;

import static dev.spelunk.libc.raw.LibC.AT_FDCWD;
import static dev.spelunk.libc.raw.LibC.C_CHAR;
import static dev.spelunk.libc.raw.LibC.EACCES;
import static dev.spelunk.libc.raw.LibC.ENAMETOOLONG;
import static dev.spelunk.libc.raw.LibC.ENODEV;
import static dev.spelunk.libc.raw.LibC.ENOENT;
import static dev.spelunk.libc.raw.LibC.EOPNOTSUPP;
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
import java.util.Optional;
import java.util.function.Consumer;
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
    static Seq<Integer> pids() {
        return list("/proc")
                .filter(name -> name.charAt(0) >= '0' && name.charAt(0) <= '9')
                .map(Integer::parseInt);
    }

    private static Seq<String> list(String folder) {
        return Dir.walk(Bytes.of(folder), WalkOptions.defaults().maxDepth(1)).map(DirEntry::name);
    }

    /** The numbers of a process's descriptors. */
    public static List<String> descriptors(int pid, Consumer<? super ErrnoException> onDenied) {
        try {
            return list("/proc/" + pid + "/fd").toList();
        } catch (ErrnoException failure) {
            requireOutOfReach(failure.errno(), failure.call(), failure.subject(), onDenied);
            return List.of();
        }
    }

    public static @Nullable String read(String path) {
        return read(path, _ -> {});
    }

    public static @Nullable String read(String path, Consumer<? super ErrnoException> onDenied) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment buffer = arena.allocate(BUFFER_SIZE);
            int fd = (int) FdCalls.OPENAT.attempt(AT_FDCWD(), named(buffer, path), O_RDONLY() | O_CLOEXEC(), 0);
            if (fd < 0) {
                requireOutOfReach(-fd, "openat", path, onDenied);
                return null;
            }
            try {
                StringBuilder text = new StringBuilder();
                for (long count; (count = READ.attempt(fd, buffer, buffer.byteSize())) != 0; ) {
                    if (count < 0) {
                        requireOutOfReach((int) -count, "read", path, onDenied);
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
        return link(path, _ -> {});
    }

    public static @Nullable String link(String path, Consumer<? super ErrnoException> onDenied) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment buffer = arena.allocate(BUFFER_SIZE);
            long count = READLINK.attempt(AT_FDCWD(), arena.allocateFrom(path), buffer, buffer.byteSize());
            if (count < 0) {
                requireOutOfReach((int) -count, "readlinkat", path, onDenied);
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
        buffer.setString(0, path, ISO_8859_1);
        return buffer;
    }

    private static String text(MemorySegment buffer, long count) {
        return new String(buffer.asSlice(0, count).toArray(C_CHAR), ISO_8859_1);
    }

    /** The first word after the label that a line starts with. */
    private static Optional<String> word(String text, String label) {
        int line = text.startsWith(label) ? 0 : text.indexOf("\n" + label) + 1;
        if (!text.startsWith(label, line)) {
            return Optional.empty();
        }
        int start = line + label.length();
        while (start < text.length() && (text.charAt(start) == ' ' || text.charAt(start) == '\t')) {
            start++;
        }
        int end = start;
        while (end < text.length() && text.charAt(end) > ' ') {
            end++;
        }
        return Optional.of(text.substring(start, end));
    }

    /** The same if it is a number, and not a word such as {@code unlimited}. */
    public static Optional<Long> number(String text, String label) {
        return word(text, label)
                .filter(word -> !word.isEmpty() && Character.isDigit(word.charAt(0)))
                .map(Long::parseUnsignedLong);
    }

    /** The number in a name such as {@code socket:[1234]}. */
    public static Optional<Long> inodeOf(@Nullable String name) {
        return Optional.ofNullable(name)
                .map(text -> Long.parseLong(text, text.indexOf('[') + 1, text.length() - 1, 10));
    }

    /** Passes over what has vanished or is switched off, reports what is forbidden, and throws any other failure. */
    public static void requireOutOfReach(
            int errno, String call, String path, Consumer<? super ErrnoException> onDenied) {
        if (errno == EACCES() || errno == EPERM()) {
            if (!hasEnded(path)) {
                onDenied.accept(new ErrnoException(call, path, errno));
            }
        } else if (errno != ENOENT()
                && errno != ESRCH()
                && errno != ENODEV()
                && errno != EOPNOTSUPP()
                && errno != ENAMETOOLONG()) {
            throw new ErrnoException(call, path, errno);
        }
    }

    /** The kernel also answers {@code EACCES} for the links of a process that is going away, and for a zombie's. */
    private static boolean hasEnded(String path) {
        String[] parts = path.split("/", 4);
        if (parts.length < 4 || !parts[1].equals("proc") || path.endsWith("/stat")) {
            return false;
        }
        String stat = read("/proc/" + parts[2] + "/stat");
        return stat == null || stat.startsWith(") Z", stat.lastIndexOf(')'));
    }
}
