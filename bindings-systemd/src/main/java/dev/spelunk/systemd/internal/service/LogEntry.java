package dev.spelunk.systemd.internal.service;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.fun.Bytes;
import dev.spelunk.systemd.Priority;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One event of a logging library as a journal entry. What is null is left out. */
public final class LogEntry {
    // journald drops an entry that has more than 1024 fields.
    private static final int MOST_CONTEXT = 500;
    private static final int LONGEST_NAME = 64;
    private static final Set<String> RESERVED = Set.of(
            "MESSAGE",
            "PRIORITY",
            "LOGGER",
            "THREAD_NAME",
            "THREAD_ID",
            "CODE_CLASS",
            "CODE_FUNC",
            "CODE_FILE",
            "CODE_LINE",
            "EXCEPTION_CLASS",
            "STACK_TRACE",
            "SYSLOG_IDENTIFIER",
            "SYSLOG_FACILITY",
            "SYSLOG_PID",
            "SYSLOG_TIMESTAMP",
            "SYSLOG_RAW",
            "N_DROPPED",
            "CONFIG_FILE",
            "CONFIG_LINE",
            // With these, journald and journalctl take an entry to be about another process or unit.
            "OBJECT_PID",
            "OBJECT_UID",
            "OBJECT_GID",
            "OBJECT_COMM",
            "OBJECT_EXE",
            "OBJECT_CMDLINE",
            "UNIT",
            "USER_UNIT",
            "INVOCATION_ID",
            "USER_INVOCATION_ID");

    private static final List<String> RESERVED_PREFIXES = List.of("OBJECT_SYSTEMD_", "OBJECT_AUDIT_", "COREDUMP");
    /** Fields that systemd gives a meaning, and that a program may set to a value of this form. */
    private static final Map<String, Pattern> FORMS = Map.of(
            "MESSAGE_ID",
            Pattern.compile("[0-9a-f]{32}"),
            "ERRNO",
            Pattern.compile("\\d{1,4}"),
            "TID",
            Pattern.compile("\\d{1,7}"),
            "DOCUMENTATION",
            Pattern.compile("(https?://|file:/|man:|info:)\\S++"));

    final Datagram datagram = new Datagram();
    private int context;

    LogEntry() {}

    /** Text is taken leniently, since a message that was cut inside a surrogate pair is still worth logging. */
    public LogEntry put(String name, @Nullable Object value) {
        if (value != null) {
            datagram.add(
                    name,
                    value instanceof String || value instanceof Number
                            ? value.toString().getBytes(UTF_8)
                            : Datagram.bytesOf(value));
        }
        return this;
    }

    /** The message, which the stack trace ends, so that journalctl shows it. */
    public LogEntry message(Priority priority, @Nullable String text, @Nullable String trace) {
        return put("PRIORITY", priority)
                .put("MESSAGE", requireNonNullElse(text, "") + (trace == null ? "" : "\n" + trace))
                .put("STACK_TRACE", trace);
    }

    public void location(@Nullable StackTraceElement frame) {
        if (frame != null) {
            put("CODE_CLASS", frame.getClassName())
                    .put("CODE_FUNC", frame.getMethodName())
                    .put("CODE_FILE", frame.getFileName())
                    .put("CODE_LINE", frame.getLineNumber() > 0 ? Integer.valueOf(frame.getLineNumber()) : null);
        }
    }

    /** A pair with any key, which may come from outside the program. */
    public void context(@Nullable String key, @Nullable Object value) {
        if (key != null && value != null && context++ < MOST_CONTEXT) {
            Object plain = value instanceof byte[] || value instanceof Bytes ? value : text(value);
            put(fieldName(key, plain), plain);
        }
    }

    private static @Nullable String text(Object value) {
        try {
            return value.toString();
        } catch (RuntimeException failure) {
            return "[toString() threw " + failure + "]";
        }
    }

    /** {@code requestId} and {@code request.id} become {@code REQUEST_ID}. */
    static String fieldName(String key, @Nullable Object value) {
        StringBuilder name = new StringBuilder();
        char before = 0;
        for (int i = 0; i < Math.min(key.length(), LONGEST_NAME); before = key.charAt(i++)) {
            char c = key.charAt(i);
            if (Character.isUpperCase(c) && Character.isLowerCase(before)) {
                name.append('_');
            }
            name.append(c < 128 && Character.isLetterOrDigit(c) ? Character.toUpperCase(c) : '_');
        }
        if (name.isEmpty() || !Character.isLetter(name.charAt(0)) || isTaken(name.toString(), value)) {
            name.insert(0, "CONTEXT_");
        }
        return name.substring(0, Math.min(name.length(), LONGEST_NAME));
    }

    private static boolean isTaken(String name, @Nullable Object value) {
        Pattern form = FORMS.get(name);
        boolean taken = form != null
                ? !(value instanceof String text && form.matcher(text).matches())
                : RESERVED.contains(name);
        for (String prefix : RESERVED_PREFIXES) {
            taken |= name.startsWith(prefix);
        }
        return taken;
    }

    public static String trace(Throwable thrown) {
        StringWriter text = new StringWriter();
        thrown.printStackTrace(new PrintWriter(text));
        return text.toString().stripTrailing();
    }
}
