package dev.spelunk.systemd.service;

import static java.util.Objects.requireNonNullElse;

import dev.spelunk.systemd.Priority;
import dev.spelunk.systemd.internal.service.Datagram;
import dev.spelunk.systemd.internal.service.LogEntry;
import dev.spelunk.systemd.internal.service.LogSink;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.logging.ErrorManager;
import java.util.logging.Formatter;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.LogRecord;
import org.jspecify.annotations.Nullable;

/**
 * Sends {@code java.util.logging} records to the journal. It holds nothing that needs closing. Any threads may use it
 * at once, and it waits as {@link JournalWriter} does. It stays on its loggers while the JVM shuts down.
 *
 * <p>{@code SEVERE} becomes {@code err}, {@code WARNING} {@code warning}, {@code INFO} and {@code CONFIG} {@code info},
 * and the finer levels {@code debug}. An entry also has {@code LOGGER}, {@code CODE_CLASS}, {@code CODE_FUNC} and
 * {@code THREAD_ID}. An exception adds {@code EXCEPTION_CLASS} and {@code STACK_TRACE}, and its trace ends the message.
 */
public final class JournalHandler extends Handler {
    private final Map<String, Object> fields;
    private final LogSink sink;
    private volatile boolean closed;

    /**
     * For {@code logging.properties}, where the keys {@code level}, {@code identifier} and {@code dropWhenBusy} may follow
     * this class's name.
     */
    public JournalHandler() {
        this(
                requireNonNullElse(property("identifier"), "java"),
                Map.of(),
                Boolean.parseBoolean(property("dropWhenBusy")));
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
        this(identifier, fields, false);
    }

    private JournalHandler(String identifier, Map<String, ?> fields, boolean dropWhenBusy) {
        fields.keySet().forEach(JournalWriter::requireWritable);
        this.fields = new HashMap<>(Map.copyOf(fields));
        this.fields.keySet().removeAll(Set.of("MESSAGE", "PRIORITY", "SYSLOG_IDENTIFIER"));
        this.sink = new LogSink(identifier, dropWhenBusy, System.err::println);
        setFormatter(new Formatter() {
            @Override
            public String format(LogRecord record) {
                String message = requireNonNullElse(formatMessage(record), "");
                return record.getThrown() == null ? message : message + "\n" + LogEntry.trace(record.getThrown());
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
            Throwable thrown = record.getThrown();
            LogEntry entry = sink.entry()
                    .put("MESSAGE", getFormatter().format(record))
                    .put("PRIORITY", priority(record.getLevel().intValue()))
                    .put("LOGGER", record.getLoggerName())
                    .put("CODE_CLASS", record.getSourceClassName())
                    .put("CODE_FUNC", record.getSourceMethodName())
                    .put("THREAD_ID", record.getLongThreadID())
                    .put(
                            "EXCEPTION_CLASS",
                            thrown == null ? null : thrown.getClass().getName())
                    .put("STACK_TRACE", thrown == null ? null : LogEntry.trace(thrown));
            fields.forEach((name, value) -> Datagram.valuesOf(value).forEach(each -> entry.put(name, each)));
            sink.send(entry);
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
        if (!isShutdownReset()) {
            closed = true;
        }
    }

    /**
     * Identity, except to the JDK's own shutdown hook. That takes every handler off its loggers while the program's hooks
     * still log, and finds them by this method; putting one back afterwards would lose what came in between.
     */
    @Override
    @SuppressWarnings("ReferenceEquality")
    public boolean equals(@Nullable Object other) {
        return this == other && !isShutdownReset();
    }

    @Override
    public int hashCode() {
        return System.identityHashCode(this);
    }

    private static boolean isShutdownReset() {
        return Thread.currentThread().getClass().getEnclosingClass() == LogManager.class;
    }

    private static Priority priority(int level) {
        if (level >= Level.SEVERE.intValue()) {
            return Priority.ERROR;
        } else if (level >= Level.WARNING.intValue()) {
            return Priority.WARNING;
        }
        return level >= Level.CONFIG.intValue() ? Priority.INFO : Priority.DEBUG;
    }

    private static @Nullable String property(String key) {
        String value = LogManager.getLogManager().getProperty(JournalHandler.class.getName() + "." + key);
        return value == null ? null : value.strip();
    }
}
