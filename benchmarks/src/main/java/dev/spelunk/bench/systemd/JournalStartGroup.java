package dev.spelunk.bench.systemd;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.rigs.Command;
import java.nio.file.Path;
import java.util.List;

/** Questions with short answers, on a million entries, beside journalctl and a Java program that only prints a number. */
public final class JournalStartGroup implements Group {
    @Override
    public void run(Session session, Report report) {
        for (Path folder : List.of(ServerLog.rotated(), ServerLog.overlapping())) {
            String kind = folder.equals(ServerLog.rotated()) ? "" : ", overlapping files";
            Command journal = session.spelunk().with("journal", "-qD", folder);
            Measurement last = start(session, report, folder, kind, 10, "-n", "10");
            start(session, report, folder, kind, ServerLog.ENTRIES / 1000, "-u", ServerLog.RARE_UNIT);
            start(session, report, folder, kind, 5, "--list-boots");
            for (String field : List.of("_SYSTEMD_UNIT", "time")) {
                String job = "journal --count-by " + field + kind;
                Measurement counts =
                        session.process(job, journal.with("--count-by", field, "-o", "csv"), JournalStartGroup::total);
                if (counts.checksum() != ServerLog.ENTRIES) {
                    throw new IllegalStateException(job + " counted " + counts.checksum() + " entries");
                }
                report.atMost(job + ", against -n 10", counts.nanos() / last.nanos(), "×", 2);
            }
        }
    }

    private static Measurement start(
            Session session, Report report, Path folder, String kind, int lines, String... flags) {
        String job = "journal " + String.join(" ", flags) + kind;
        Measurement ours = session.process(
                job,
                session.spelunk().with("journal", "-qD", folder, List.of(flags)),
                result -> result.lines().size());
        report.within(job, ours, session.helloWorld(lines), 4, 2.5);
        // Some releases print the heading of --list-boots in spite of -q.
        Measurement tool = session.process(
                "journalctl",
                Command.of("journalctl", "--no-pager", "-qD", folder, List.of(flags)),
                result -> result.lines().stream()
                        .filter(line -> !line.startsWith("IDX"))
                        .count());
        report.within(job, ours, tool, Report.NONE, Report.NONE);
        return ours;
    }

    private static long total(Command.Result csv) {
        return csv.lines().stream()
                .skip(1)
                .mapToLong(line -> Long.parseLong(line.substring(line.indexOf(',') + 1)))
                .sum();
    }
}
