package dev.spelunk.bench.systemd;

import ch.qos.logback.classic.Logger;
import dev.spelunk.bench.Group;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import dev.spelunk.systemd.Priority;
import dev.spelunk.systemd.logback.LogbackJournalAppender;
import dev.spelunk.systemd.service.JournalWriter;
import java.util.Map;
import java.util.function.BiConsumer;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.slf4j.LoggerFactory;

/** Sends entries as fast as a private journald takes them. */
@State(Scope.Thread)
public class JournalWriteGroup implements Group {
    private static final int ENTRIES = 1000;

    private final Logger logger = (Logger) LoggerFactory.getLogger("shop");

    @Override
    public void run(Session session, Report report) {
        Measurement c = session.peer("C's sd_journal_sendv", withJournald(session.c("journal-write", "-lsystemd")))
                .per(ENTRIES);
        report.faster("write a journal entry", measure(session, "JournalWriter", "writer"), c, 0.9, Report.NONE);
        report.faster(
                "write a journal entry through Logback", measure(session, "Logback", "logback"), c, 0.9, Report.NONE);
    }

    private static Measurement measure(Session session, String label, String method) {
        return session.jmhIn(label, JournalWriteGroup.class, method, JournalWriteGroup::withJournald)
                .per(ENTRIES);
    }

    /** Sending succeeds without a journald too, so the last entry has to be found. JMH needs the loopback. */
    private static Command withJournald(Command contestant) {
        String judged =
                "\"$@\"; journalctl --sync; [ \"$(journalctl -o cat -n 1 -t bench)\" = 'order 999 was shipped' ]";
        return contestant
                .under("bash", "-euc", judged, "bash")
                .isolated("ip link set lo up\n" + Journals.PRIVATE_JOURNALD);
    }

    @Setup
    public void addAppender() {
        LogbackJournalAppender appender = new LogbackJournalAppender();
        appender.setContext(logger.getLoggerContext());
        appender.setIdentifier("bench");
        // C sends none, and each further field costs journald time.
        appender.setCodeLocation(false);
        appender.start();
        logger.setAdditive(false);
        logger.addAppender(appender);
    }

    @Benchmark
    public long writer() {
        return round((message, order) -> JournalWriter.send(
                Priority.INFO, message, Map.of("ORDER", order, "SYSLOG_IDENTIFIER", "bench", "LOGGER", "shop")));
    }

    @Benchmark
    public long logback() {
        return round(
                (message, order) -> logger.atInfo().addKeyValue("order", order).log(message));
    }

    private static long round(BiConsumer<String, Integer> send) {
        long sum = 0;
        for (int i = 0; i < ENTRIES; i++) {
            String message = "order " + i + " was shipped";
            send.accept(message, i);
            sum += message.length();
        }
        return sum;
    }
}
