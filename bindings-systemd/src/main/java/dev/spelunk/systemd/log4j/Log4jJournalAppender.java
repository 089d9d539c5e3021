package dev.spelunk.systemd.log4j;

import dev.spelunk.systemd.Priority;
import dev.spelunk.systemd.internal.service.LogEntry;
import dev.spelunk.systemd.internal.service.LogSink;
import dev.spelunk.systemd.service.JournalWriter;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.Appender;
import org.apache.logging.log4j.core.Core;
import org.apache.logging.log4j.core.Filter;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.appender.AbstractAppender;
import org.apache.logging.log4j.core.appender.AppenderLoggingException;
import org.apache.logging.log4j.core.config.Property;
import org.apache.logging.log4j.core.config.plugins.Plugin;
import org.apache.logging.log4j.core.config.plugins.PluginAttribute;
import org.apache.logging.log4j.core.config.plugins.PluginElement;
import org.apache.logging.log4j.core.config.plugins.PluginFactory;
import org.apache.logging.log4j.message.MapMessage;
import org.jspecify.annotations.Nullable;

/**
 * The element {@code <Journal>}. It writes each event as one journal entry, with its thread context and the pairs of a
 * {@code MapMessage} as fields. Any threads may log at once. They wait as {@link JournalWriter} does, but after an
 * interrupt for one more second, and then drop the entry.
 */
// Log4j finds it through META-INF/org/apache/logging/log4j/core/config/plugins/Log4j2Plugins.dat, which repeats this.
@Plugin(name = "Journal", category = Core.CATEGORY_NAME, elementType = Appender.ELEMENT_TYPE, printObject = true)
public final class Log4jJournalAppender extends AbstractAppender {
    private final LogSink sink;
    private final boolean codeLocation;

    private Log4jJournalAppender(
            String name, LogSink sink, boolean codeLocation, boolean ignoreExceptions, @Nullable Filter filter) {
        super(name, filter, null, ignoreExceptions, Property.EMPTY_ARRAY);
        this.sink = sink;
        this.codeLocation = codeLocation;
    }

    /** Makes one that ignores exceptions. */
    public static Log4jJournalAppender create(
            String name, String identifier, boolean dropWhenBusy, boolean codeLocation, @Nullable Filter filter) {
        return create(name, identifier, dropWhenBusy, codeLocation, true, filter);
    }

    /**
     * Makes one.
     *
     * @param identifier the entries' {@code SYSLOG_IDENTIFIER}
     * @param dropWhenBusy whether to drop and count an entry for which journald has no room, instead of waiting
     * @param codeLocation whether to find the place of each call, which takes a stack walk
     * @param ignoreExceptions if false, an entry that is lost is an exception for the caller, as a failover appender needs
     */
    @PluginFactory
    public static Log4jJournalAppender create(
            @PluginAttribute(value = "name", defaultString = "journal") String name,
            @PluginAttribute(value = "identifier", defaultString = "java") String identifier,
            @PluginAttribute("dropWhenBusy") boolean dropWhenBusy,
            @PluginAttribute(value = "codeLocation", defaultBoolean = true) boolean codeLocation,
            @PluginAttribute(value = "ignoreExceptions", defaultBoolean = true) boolean ignoreExceptions,
            @PluginElement("Filter") @Nullable Filter filter) {
        return new Log4jJournalAppender(
                name, new LogSink(identifier, dropWhenBusy, LOGGER::error), codeLocation, ignoreExceptions, filter);
    }

    /** How many entries were lost. */
    public long dropped() {
        return sink.dropped();
    }

    @Override
    public boolean requiresLocation() {
        return codeLocation;
    }

    @Override
    public void append(LogEvent event) {
        Throwable thrown = event.getThrown();
        LogEntry entry = sink.entry()
                .message(
                        priority(event.getLevel()),
                        event.getMessage().getFormattedMessage(),
                        thrown == null ? null : LogEntry.trace(thrown))
                .put(
                        "EXCEPTION_CLASS",
                        thrown == null ? null : thrown.getClass().getName())
                .put("LOGGER", event.getLoggerName())
                .put("THREAD_NAME", event.getThreadName())
                .put("THREAD_ID", event.getThreadId());
        entry.location(codeLocation ? event.getSource() : null);
        event.getContextData().<Object>forEach(entry::context);
        if (event.getMessage() instanceof MapMessage<?, ?> pairs) {
            pairs.getData().forEach(entry::context);
        }
        if (!sink.send(entry) && !ignoreExceptions()) {
            throw new AppenderLoggingException("journald did not take the entry");
        }
    }

    private static Priority priority(Level level) {
        return switch (level.getStandardLevel()) {
            case OFF, FATAL -> Priority.CRITICAL;
            case ERROR -> Priority.ERROR;
            case WARN -> Priority.WARNING;
            case INFO -> Priority.INFO;
            default -> Priority.DEBUG;
        };
    }
}
