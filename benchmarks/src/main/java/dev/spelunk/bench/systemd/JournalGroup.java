package dev.spelunk.bench.systemd;

import dev.spelunk.bench.Group;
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

/** Reads a million whole entries, each with its cursor and timestamps, and picks one in a thousand by its unit. */
@State(Scope.Thread)
public class JournalGroup implements Group {
    private final Path folder = ServerLog.rotated();
    private final Path overlapping = ServerLog.overlapping();

    @Override
    public void run(Session session, Report report) {
        String job = "journal, whole entries";
        Measurement ours = session.jmh("Journal.entries", JournalGroup.class, "wholeEntries");
        report.faster(job, ours, inC(session, folder), 4, 10);
        report.faster(
                job,
                ours,
                session.peer("python-systemd", session.python("read_journal").with(folder)),
                6,
                Report.NONE);
        report.faster(
                job + ", overlapping files",
                session.jmh("Journal.entries", JournalGroup.class, "wholeOverlapping"),
                inC(session, overlapping),
                4,
                10);
        report.faster(
                "journal, indexed query",
                session.jmh("where", JournalGroup.class, "indexed"),
                session.jmh("filtering", JournalGroup.class, "filtered"),
                50,
                Report.NONE);
    }

    @Benchmark
    public long wholeEntries() {
        return checksum(folder, entries -> entries);
    }

    @Benchmark
    public long wholeOverlapping() {
        return checksum(overlapping, entries -> entries);
    }

    @Benchmark
    public long indexed() {
        return checksum(folder, entries -> entries.where("_SYSTEMD_UNIT == ?", ServerLog.RARE_UNIT));
    }

    @Benchmark
    public long filtered() {
        return checksum(
                folder, entries -> entries.filter(entry -> ServerLog.RARE_UNIT.equals(entry.field("_SYSTEMD_UNIT"))));
    }

    /** The lengths of the cursors and messages, and the monotonic times in milliseconds. */
    private static long checksum(Path folder, Function<JournalQuery, Seq<JournalEntry>> pick) {
        try (Journal journal = Journal.openDirectory(folder)) {
            return pick.apply(journal.entries())
                    .mapToLong(entry -> entry.cursor().length()
                            + entry.message().length()
                            + entry.monotonicTime().toMillis())
                    .sum();
        }
    }

    private static Measurement inC(Session session, Path folder) {
        return Releases.faster(
                session, "C on libsystemd", session.c("journal", "-lsystemd").with(folder), session::peer);
    }
}
