package dev.spelunk.systemd.logback;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.UnsynchronizedAppenderBase;
import dev.spelunk.systemd.Priority;
import dev.spelunk.systemd.internal.service.LogEntry;
import dev.spelunk.systemd.internal.service.LogSink;
import dev.spelunk.systemd.service.JournalWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.KeyValuePair;

/**
 * Writes each event as one journal entry, with its MDC and key-value pairs as fields. Any threads may log at once. They
 * wait as {@link JournalWriter} does, but after an interrupt for one more second, and then drop the entry.
 */
public final class LogbackJournalAppender extends UnsynchronizedAppenderBase<ILoggingEvent> {
    private String identifier = "java";
    private boolean dropWhenBusy;
    private boolean codeLocation = true;
    private volatile @Nullable LogSink sink;

    /** For Logback, which then calls the setters and {@link #start()}. */
    public LogbackJournalAppender() {}

    /** The entries' {@code SYSLOG_IDENTIFIER}; at first {@code java}. */
    public void setIdentifier(String identifier) {
        this.identifier = requireNonNull(identifier);
    }

    /** Whether to drop and count an entry for which journald has no room, instead of waiting; at first not. */
    public void setDropWhenBusy(boolean dropWhenBusy) {
        this.dropWhenBusy = dropWhenBusy;
    }

    /** Whether to find the place of each call, which takes a stack walk; at first so. */
    public void setCodeLocation(boolean codeLocation) {
        this.codeLocation = codeLocation;
    }

    /** How many entries were lost since it started. */
    public long dropped() {
        LogSink started = sink;
        return started == null ? 0 : started.dropped();
    }

    @Override
    public void start() {
        // Logback prints its status messages only while it is being configured.
        sink = new LogSink(identifier, dropWhenBusy, System.err::println);
        super.start();
    }

    @Override
    protected void append(ILoggingEvent event) {
        LogSink started = requireNonNull(sink);
        IThrowableProxy thrown = event.getThrowableProxy();
        String trace =
                thrown == null ? null : ThrowableProxyUtil.asString(thrown).stripTrailing();
        LogEntry entry = started.entry()
                .message(priority(event.getLevel()), event.getFormattedMessage(), trace)
                .put("EXCEPTION_CLASS", thrown == null ? null : thrown.getClassName())
                .put("LOGGER", event.getLoggerName())
                .put("THREAD_NAME", event.getThreadName());
        StackTraceElement[] callers = codeLocation ? event.getCallerData() : null;
        entry.location(callers == null || callers.length == 0 ? null : callers[0]);
        event.getMDCPropertyMap().forEach(entry::context);
        for (KeyValuePair pair : requireNonNullElse(event.getKeyValuePairs(), List.<KeyValuePair>of())) {
            entry.context(pair.key, pair.value);
        }
        started.send(entry);
    }

    private static Priority priority(Level level) {
        return switch (level.toInt()) {
            case Level.ERROR_INT -> Priority.ERROR;
            case Level.WARN_INT -> Priority.WARNING;
            case Level.INFO_INT -> Priority.INFO;
            default -> Priority.DEBUG;
        };
    }
}
