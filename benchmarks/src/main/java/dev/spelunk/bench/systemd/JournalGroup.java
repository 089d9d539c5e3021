package dev.spelunk.bench.systemd;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Inputs;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.fun.Seq;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.JournalEntry;
import dev.spelunk.systemd.JournalQuery;
import java.nio.file.Path;
import java.util.function.Function;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Reads 200,000 whole entries, each with its cursor and timestamps, and picks one in a thousand by its unit. */
@State(Scope.Thread)
public class JournalGroup implements Group {
    private final Path folder = ServerLog.of(Inputs.size(ServerLog.USUAL_SIZE));

    @Override
    public void run(Session session, Report report) {
        String job = "journal, whole entries";
        Measurement ours = session.jmh("Journal.entries", JournalGroup.class, "wholeEntries");
        Measurement c = session.peer(
                "C on libsystemd", session.c("journal", "-lsystemd").with(folder));
        report.within(job, ours, c, 1.2, 1.05);
        report.faster(
                job,
                ours,
                session.peer("python-systemd", session.python("read_journal").with(folder)),
                6,
                Report.NONE);
        report.faster(
                "journal, indexed query",
                session.jmh("where", JournalGroup.class, "indexed"),
                session.jmh("filtering", JournalGroup.class, "filtered"),
                50,
                Report.NONE);
    }

    @Benchmark
    public long wholeEntries() {
        return checksum(entries -> entries);
    }

    @Benchmark
    public long indexed() {
        return checksum(entries -> entries.where("_SYSTEMD_UNIT == ?", ServerLog.RARE_UNIT));
    }

    @Benchmark
    public long filtered() {
        return checksum(entries -> entries.filter(entry -> ServerLog.RARE_UNIT.equals(entry.field("_SYSTEMD_UNIT"))));
    }

    /** The lengths of the cursors and messages, and the monotonic times in milliseconds. */
    private long checksum(Function<JournalQuery, Seq<JournalEntry>> pick) {
        try (Journal journal = Journal.openDirectory(folder)) {
            return pick.apply(journal.entries())
                    .mapToLong(entry -> entry.cursor().length()
                            + entry.message().length()
                            + entry.monotonicTime().toMillis())
                    .sum();
        }
    }
}
