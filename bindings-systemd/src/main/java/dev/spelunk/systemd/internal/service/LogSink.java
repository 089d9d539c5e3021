package dev.spelunk.systemd.internal.service;

import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Priority;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** Where a log adapter's entries go. It counts those that are lost, and any threads may use it at once. */
public final class LogSink {
    private static final Duration GRACE_AFTER_INTERRUPT = Duration.ofSeconds(1);

    private final String identifier;
    private final Duration patience;
    private final Consumer<String> warn;
    private final AtomicBoolean warned = new AtomicBoolean();
    private final AtomicLong dropped = new AtomicLong();
    private final AtomicLong unreported = new AtomicLong();

    /** {@code warn} hears, once, that there is no journald. */
    public LogSink(String identifier, boolean dropWhenBusy, Consumer<String> warn) {
        this.identifier = requireNonNull(identifier);
        this.patience = dropWhenBusy ? Duration.ZERO : JournalSocket.FOR_EVER;
        this.warn = warn;
    }

    public LogEntry entry() {
        return new LogEntry().put("SYSLOG_IDENTIFIER", identifier);
    }

    public long dropped() {
        return dropped.get();
    }

    /** Throws for a failure other than a journald that is absent or busy. */
    public boolean send(LogEntry entry) {
        boolean sent = false;
        try {
            sent = offer(entry, patience);
        } finally {
            if (!sent) {
                dropped.incrementAndGet();
                unreported.incrementAndGet();
            }
        }
        if (sent && unreported.get() > 0) {
            reportLoss(unreported.getAndSet(0));
        }
        return sent;
    }

    private void reportLoss(long count) {
        LogEntry report = entry().message(Priority.WARNING, count + " log entries were dropped", null)
                .put("N_DROPPED", count);
        if (count > 0 && !offer(report, Duration.ZERO)) {
            unreported.addAndGet(count);
        }
    }

    /**
     * An interrupt shortens the wait and does not end it, since that is how an asynchronous appender is told to flush. Once
     * an entry is lost, an interrupted thread waits no more until journald takes one again.
     */
    private boolean deliver(Datagram entry, Duration wait) {
        try {
            return JournalSocket.send(entry, wait);
        } catch (ErrnoException failure) {
            if (failure.errno() != LibC.EINTR() || !Thread.interrupted()) {
                throw failure;
            }
        }
        try {
            return JournalSocket.send(
                    entry, wait.isZero() || unreported.get() > 0 ? Duration.ZERO : GRACE_AFTER_INTERRUPT);
        } finally {
            Thread.currentThread().interrupt();
        }
    }

    private boolean offer(LogEntry entry, Duration wait) {
        try {
            boolean sent = deliver(entry.datagram, wait);
            if (!sent && !warned.getAndSet(true)) {
                warn.accept("journald is not running here, so the log entries of " + identifier + " are dropped");
            }
            return sent;
        } catch (ErrnoException failure) {
            if (failure.errno() != LibC.ETIMEDOUT() && failure.errno() != LibC.EINTR()) {
                throw failure;
            }
            return false;
        }
    }
}
