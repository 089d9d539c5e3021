package dev.spelunk.systemd.service;

import static dev.spelunk.systemd.raw.LibSystemd.*;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Priority;
import dev.spelunk.systemd.internal.Library;
import dev.spelunk.systemd.internal.journal.entry.FieldNames;
import dev.spelunk.systemd.internal.service.Datagram;
import dev.spelunk.systemd.internal.service.JournalSocket;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/**
 * Writes to the local journal. Any threads may call it at once. A call waits only while journald is too far behind to
 * take the entry: without CPU, and without holding a virtual thread's carrier. An interrupt ends that with an {@link
 * ErrnoException} of {@code EINTR}. Without a journald, entries are dropped in silence: ask {@link #isAvailable()} first.
 */
public final class JournalWriter {
    // The limit of sd_journal_sendv, which cuts an entry into pieces for writev, and adds three of its own.
    private static final int MOST_PIECES = 1021;
    private static final int PIECES_OF_A_LINE = 2;
    private static final int PIECES_OF_SEVERAL_LINES = 5;
    private static final String IDENTIFIER = "SYSLOG_IDENTIFIER";
    private static final byte[] PROGRAM = programName();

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
        Datagram entry = new Datagram();
        int pieces = 0;
        for (Map.Entry<String, ?> field : fields.entrySet()) {
            String name = field.getKey();
            requireWritable(name);
            for (Object value : Datagram.valuesOf(requireNonNull(field.getValue(), name))) {
                byte[] bytes = Datagram.bytesOf(value);
                pieces += Datagram.hasNewline(bytes) ? PIECES_OF_SEVERAL_LINES : PIECES_OF_A_LINE;
                if (pieces > MOST_PIECES) {
                    throw new IllegalArgumentException("an entry holds at most 510 values, or 204 that have newlines");
                }
                entry.add(name, bytes);
            }
        }
        if (pieces == 0) {
            throw new IllegalArgumentException("an entry needs at least one value");
        }
        if (!fields.containsKey(IDENTIFIER)) {
            entry.add(IDENTIFIER, PROGRAM);
        }
        JournalSocket.send(entry, JournalSocket.FOR_EVER);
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

    /** The identifier that libsystemd gives an entry that has none. */
    private static byte[] programName() {
        String command = ProcessHandle.current().info().command().orElse("java");
        return command.substring(command.lastIndexOf('/') + 1).getBytes(UTF_8);
    }

    private static boolean isJournalStream(int descriptor) {
        try {
            Map<String, Object> file = Files.readAttributes(Path.of("/proc/self/fd/" + descriptor), "unix:dev,ino");
            return (file.get("dev") + ":" + file.get("ino")).equals(System.getenv("JOURNAL_STREAM"));
        } catch (IOException closed) {
            return false;
        }
    }
}
