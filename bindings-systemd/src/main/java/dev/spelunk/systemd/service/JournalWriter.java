package dev.spelunk.systemd.service;

import static dev.spelunk.systemd.raw.LibSystemd.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.io.Descriptor;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Priority;
import dev.spelunk.systemd.internal.Library;
import dev.spelunk.systemd.internal.entry.FieldNames;
import dev.spelunk.systemd.raw.iovec;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Writes to the local journal. Any threads may call it at once. A call blocks only while journald is too far behind to
 * take the entry, and an interrupt does not end that. Without a journald, entries are dropped in silence: ask {@link
 * #isAvailable()} first.
 */
public final class JournalWriter {
    // libsystemd cuts an entry into pieces for writev, which takes 1024, and adds three of its own.
    private static final int MOST_PIECES = 1021;
    private static final int PIECES_OF_A_LINE = 2;
    private static final int PIECES_OF_SEVERAL_LINES = 5;
    private static final long LARGEST_ENTRY = 512L << 20;
    // Less the identifier that libsystemd adds.
    private static final long LARGEST_UNPRIVILEGED_ENTRY = (32L << 20) - 512;
    private static final int FRAMING_OF_A_PAIR = 10;

    private JournalWriter() {}

    /** Whether entries can be written: a journald is listening, and libsystemd is installed. */
    public static boolean isAvailable() {
        try (Fd _ = connect("", Priority.DEBUG)) {
            return true;
        } catch (ErrnoException failure) {
            if (Set.of(LibC.ENOENT(), LibC.ECONNREFUSED(), LibC.EACCES()).contains(failure.errno())) {
                return false;
            }
            throw failure;
        }
    }

    /** Whether standard output goes to the journal, as a service's does unless it is redirected. */
    public static boolean ownsStandardOutput() {
        return isJournalStream(LibC.STDOUT_FILENO());
    }

    /** Whether standard error goes to the journal. A console log handler would then log everything twice. */
    public static boolean ownsStandardError() {
        return isJournalStream(LibC.STDERR_FILENO());
    }

    /** Writes a message as it is: {@code %} is plain text, and it may have several lines. */
    public static void send(Priority priority, String message) {
        send(priority, message, Map.of());
    }

    /** Writes a message with further fields, which are as for {@link #send(Map)}. */
    public static void send(Priority priority, String message, Map<String, ?> fields) {
        Map<String, Object> all = new LinkedHashMap<>(fields);
        all.put("MESSAGE", message);
        all.put("PRIORITY", priority);
        send(all);
    }

    /**
     * Writes one entry. A {@code byte[]} or {@link Bytes} is stored as it is, a collection as a repeated field, and
     * anything else as its text. An entry holds up to 512 MiB in 510 values, or in 204 if they all have newlines. From
     * a user other than root it holds under 32 MiB, unless this system's journald is older than 254. journald also needs
     * room for it in one file, which is by default an eighth of the journal's space.
     *
     * @throws IllegalArgumentException if there are no values, too many or too large ones, or if a name is not 1 to 64 of {@code A-Z},
     *     {@code 0-9} and {@code _} with a letter first
     */
    public static void send(Map<String, ?> fields) {
        Library.load();
        try (Arena arena = Arena.ofConfined()) {
            Pairs pairs = new Pairs(arena);
            fields.forEach((name, value) -> {
                requireWritable(name);
                requireNonNull(value, name);
                (value instanceof Collection<?> values ? values : List.of(value))
                        .forEach(each -> pairs.add(name, each));
            });
            pairs.send();
        }
    }

    /**
     * A stream whose every line becomes an entry. It is unbuffered, and the caller closes it.
     *
     * @param identifier the entries' {@code SYSLOG_IDENTIFIER}
     * @throws ErrnoException if there is no journald
     */
    public static OutputStream stream(String identifier, Priority priority) {
        if (identifier.contains("\n")) {
            throw new IllegalArgumentException("an identifier cannot hold a newline");
        }
        return connect(identifier, priority).asOutputStream();
    }

    /** journald would drop any other field unannounced. */
    static void requireWritable(String name) {
        if (FieldNames.require(name).startsWith("_")) {
            throw new IllegalArgumentException(
                    "'" + name + "' starts with _, and only journald may write such a field");
        }
    }

    private static Fd connect(String identifier, Priority priority) {
        Library.load();
        try (Arena arena = Arena.ofConfined()) {
            int result = sd_journal_stream_fd(CStrings.allocate(arena, identifier), priority.level(), 0);
            if (result == -LibC.ENOENT() || result == -LibC.ECONNREFUSED()) {
                throw new ErrnoException("sd_journal_stream_fd", identifier, -result, "journald is not running here");
            }
            return Descriptor.own(CFunction.check(result, "sd_journal_stream_fd", identifier), "the journal stream");
        }
    }

    /** A newer journald drops them without a word to the sender. In a container, it is of a version that we cannot see. */
    private static boolean takesLargeEntries() {
        if (Files.exists(Path.of("/lib/systemd/systemd-journald")) && !Library.LOADER.has("sd_journal_get_seqnum")) {
            return true;
        }
        try {
            // The root of a user namespace is somebody else to journald.
            Path users = Path.of("/proc/self/uid_map");
            return LibC.getuid() == 0
                    && (!Files.exists(users) || Files.readString(users).matches("(?s)\\s*0\\s+0\\s.*"));
        } catch (IOException unknown) {
            return false;
        }
    }

    private static boolean isJournalStream(int descriptor) {
        try {
            Map<String, Object> file = Files.readAttributes(Path.of("/proc/self/fd/" + descriptor), "unix:dev,ino");
            return (file.get("dev") + ":" + file.get("ino")).equals(System.getenv("JOURNAL_STREAM"));
        } catch (IOException closed) {
            return false;
        }
    }

    /** The {@code NAME=value} pairs of one entry, in native memory. */
    private static final class Pairs {
        private final Arena arena;
        private final List<MemorySegment> pairs = new ArrayList<>();
        private int pieces;
        private long size;

        Pairs(Arena arena) {
            this.arena = arena;
        }

        void add(String name, Object value) {
            byte[] bytes = switch (value) {
                case byte[] exact -> exact;
                case Bytes exact -> exact.toArray();
                case Priority priority -> CStrings.utf8(Integer.toString(priority.level()));
                default -> CStrings.utf8(value.toString());
            };
            size += bytes.length;
            if (size > LARGEST_ENTRY) {
                throw new IllegalArgumentException("an entry holds at most 512 MiB, and " + name + " goes past that");
            }
            pieces += hasNewline(bytes) ? PIECES_OF_SEVERAL_LINES : PIECES_OF_A_LINE;
            if (pieces > MOST_PIECES) {
                throw new IllegalArgumentException("an entry holds at most 510 values, or 204 that have newlines");
            }
            MemorySegment pair = arena.allocate(name.length() + 1L + bytes.length);
            pair.asByteBuffer().put(CStrings.utf8(name + "=")).put(bytes);
            pairs.add(pair);
        }

        void send() {
            if (pairs.isEmpty()) {
                throw new IllegalArgumentException("an entry needs at least one value");
            }
            long sent = pairs.stream()
                    .mapToLong(pair -> pair.byteSize() + FRAMING_OF_A_PAIR)
                    .sum();
            if (sent > LARGEST_UNPRIVILEGED_ENTRY && !takesLargeEntries()) {
                throw new IllegalArgumentException("journald drops an entry of 32 MiB or more unless it comes from"
                        + " root, and this one has " + sent + " bytes");
            }
            MemorySegment vector = iovec.allocateArray(pairs.size(), arena);
            for (int i = 0; i < pairs.size(); i++) {
                iovec.iov_base(iovec.asSlice(vector, i), pairs.get(i));
                iovec.iov_len(iovec.asSlice(vector, i), pairs.get(i).byteSize());
            }
            int result = sd_journal_sendv(vector, pairs.size());
            // libsystemd passes over a missing socket, but not one that a stopped journald has left behind.
            if (result != -LibC.ECONNREFUSED()) {
                CFunction.check(result, "sd_journal_sendv", "");
            }
        }

        private static boolean hasNewline(byte[] bytes) {
            for (byte b : bytes) {
                if (b == '\n') {
                    return true;
                }
            }
            return false;
        }
    }
}
