package dev.spelunk.systemd.service;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.systemd.Priority;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.HashMap;
import java.util.Map;
import java.util.logging.ErrorManager;
import java.util.logging.Formatter;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.LogRecord;
import org.jspecify.annotations.Nullable;

/**
 * Sends {@code java.util.logging} records to the journal. It holds nothing that needs closing. Any threads may use it
 * at once, and it blocks as {@link JournalWriter} does.
 *
 * <p>{@code SEVERE} becomes {@code err}, {@code WARNING} {@code warning}, {@code INFO} and {@code CONFIG} {@code info},
 * and the finer levels {@code debug}. An entry also has {@code LOGGER}, {@code CODE_CLASS}, {@code CODE_FUNC} and
 * {@code THREAD_ID}. An exception adds {@code EXCEPTION_CLASS} and {@code STACK_TRACE}, and its trace ends the message.
 */
public final class JournalHandler extends Handler {
    private final Map<String, Object> fields;
    private volatile boolean closed;

    /**
     * For {@code logging.properties}, where the keys {@code level} and {@code identifier} may follow this class's name.
     */
    public JournalHandler() {
        this(requireNonNullElse(property("identifier"), "java"));
        String level = property("level");
        if (level != null) {
            setLevel(Level.parse(level));
        }
    }

    /** One whose entries have this {@code SYSLOG_IDENTIFIER}. */
    public JournalHandler(String identifier) {
        this(identifier, Map.of());
    }

    /** One whose entries all have further fields, which are as for {@link JournalWriter#send(Map)}. */
    public JournalHandler(String identifier, Map<String, ?> fields) {
        Map<String, Object> all = new HashMap<>(fields);
        all.keySet().forEach(JournalWriter::requireWritable);
        all.put("SYSLOG_IDENTIFIER", identifier);
        this.fields = Map.copyOf(all);
        setFormatter(new Formatter() {
            @Override
            public String format(LogRecord record) {
                String message = requireNonNullElse(formatMessage(record), "");
                return record.getThrown() == null ? message : message + "\n" + trace(record.getThrown());
            }
        });
    }

    /** Writes the record. A failure goes to the error manager, never to the caller. */
    @Override
    public void publish(@Nullable LogRecord record) {
        if (closed || record == null || !isLoggable(record)) {
            return;
        }
        try {
            Map<String, Object> entry = new HashMap<>(fields);
            put(entry, "MESSAGE", getFormatter().format(record));
            put(entry, "LOGGER", record.getLoggerName());
            put(entry, "CODE_CLASS", record.getSourceClassName());
            put(entry, "CODE_FUNC", record.getSourceMethodName());
            entry.put("PRIORITY", priority(record.getLevel().intValue()));
            entry.put("THREAD_ID", record.getLongThreadID());
            if (record.getThrown() != null) {
                put(entry, "EXCEPTION_CLASS", record.getThrown().getClass().getName());
                put(entry, "STACK_TRACE", trace(record.getThrown()));
            }
            JournalWriter.send(entry);
        } catch (RuntimeException failure) {
            reportError("could not write to the journal", failure, ErrorManager.WRITE_FAILURE);
        }
    }

    /** Does nothing: no entry is held back. */
    @Override
    public void flush() {}

    /** Makes it drop further records, as the JDK's handlers do. */
    @Override
    public void close() {
        closed = true;
    }

    // As bytes, since a message that was cut inside a surrogate pair is still worth logging.
    private static void put(Map<String, Object> entry, String name, @Nullable String text) {
        if (text != null) {
            entry.put(name, text.getBytes(UTF_8));
        }
    }

    private static Priority priority(int level) {
        if (level >= Level.SEVERE.intValue()) {
            return Priority.ERROR;
        } else if (level >= Level.WARNING.intValue()) {
            return Priority.WARNING;
        }
        return level >= Level.CONFIG.intValue() ? Priority.INFO : Priority.DEBUG;
    }

    private static String trace(Throwable thrown) {
        StringWriter text = new StringWriter();
        thrown.printStackTrace(new PrintWriter(text));
        return text.toString().stripTrailing();
    }

    private static @Nullable String property(String key) {
        String value = LogManager.getLogManager().getProperty(JournalHandler.class.getName() + "." + key);
        return value == null ? null : value.strip();
    }
}
