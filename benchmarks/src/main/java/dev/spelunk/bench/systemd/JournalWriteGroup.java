package dev.spelunk.bench.systemd;

import ch.qos.logback.classic.Logger;
import dev.spelunk.bench.Group;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.bench.Turns;
import dev.spelunk.fun.Pair;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import dev.spelunk.systemd.Priority;
import dev.spelunk.systemd.logback.LogbackJournalAppender;
import dev.spelunk.systemd.service.JournalWriter;
import java.util.List;
import java.util.Map;
import org.slf4j.LoggerFactory;

/** Sends entries as fast as a private journald takes them. */
public class JournalWriteGroup implements Group {
    private static final int ENTRIES = 1000;

    // JMH needs the loopback, and the queue is as long as systemd makes it at boot.
    private static final String NETWORK = "ip link set lo up; echo 512 >/proc/sys/net/unix/max_dgram_qlen\n";

    @Override
    public void run(Session session, Report report) {
        session.library("journal-write", List.of("-lsystemd"));
        compare(session, report, "write a journal entry", Writer.class);
        compare(session, report, "write a journal entry through Logback", Logback.class);
    }

    private static void compare(Session session, Report report, String job, Class<? extends Turns> turns) {
        Pair<Measurement, Measurement> both = session.jmhInTurns(
                turns.getSimpleName(), "C's sd_journal_sendv", turns, JournalWriteGroup::withJournald);
        report.faster(job, both.first().per(ENTRIES), both.second().per(ENTRIES), 0.9, Report.NONE);
    }

    /** Sending succeeds without a journald too, so our last entry has to be found. */
    private static Command withJournald(Command contestant) {
        String judged =
                "\"$@\"; journalctl --sync; [ \"$(journalctl -o cat -n 1 -t bench)\" = 'order 999 was shipped' ]";
        return contestant.under("bash", "-euc", judged, "bash").isolated(NETWORK + Journals.PRIVATE_JOURNALD);
    }

    public abstract static class AgainstSendv extends Turns {
        private final InC sendThousand = new InC("journal-write.so", "send_thousand");

        abstract void send(String message, int order);

        @Override
        public long ours() {
            long sum = 0;
            for (int i = 0; i < ENTRIES; i++) {
                String message = "order " + i + " was shipped";
                send(message, i);
                sum += message.length();
            }
            return sum;
        }

        @Override
        public long peer() {
            return sendThousand.call("SYSLOG_IDENTIFIER=peer");
        }
    }

    public static class Writer extends AgainstSendv {
        @Override
        void send(String message, int order) {
            JournalWriter.send(
                    Priority.INFO,
                    message,
                    Map.of("ORDER", order, "SYSLOG_IDENTIFIER", "bench", "LOGGER", "shop", "THREAD_NAME", "main"));
        }
    }

    public static class Logback extends AgainstSendv {
        private final Logger logger = (Logger) LoggerFactory.getLogger("shop");

        public Logback() {
            LogbackJournalAppender appender = new LogbackJournalAppender();
            appender.setContext(logger.getLoggerContext());
            appender.setIdentifier("bench");
            // C sends none, and each further field costs journald time.
            appender.setCodeLocation(false);
            appender.start();
            logger.detachAndStopAllAppenders();
            logger.setAdditive(false);
            logger.addAppender(appender);
        }

        @Override
        void send(String message, int order) {
            logger.atInfo().addKeyValue("order", order).log(message);
        }
    }
}
