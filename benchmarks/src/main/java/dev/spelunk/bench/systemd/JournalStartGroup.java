package dev.spelunk.bench.systemd;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.rigs.Command;
import java.nio.file.Path;
import java.util.List;

/** Questions with short answers, on a million entries, beside a Java program that only prints how many lines those have. */
public final class JournalStartGroup implements Group {
    @Override
    public void run(Session session, Report report) {
        for (Path folder : List.of(ServerLog.rotated(), ServerLog.overlapping())) {
            String kind = folder.equals(ServerLog.rotated()) ? "" : ", overlapping files";
            Command journal = session.spelunk().with("journal", "-qD", folder);
            Measurement last = start(session, report, journal, kind, 10, "-n", "10");
            start(session, report, journal, kind, ServerLog.ENTRIES / 1000, "-u", ServerLog.RARE_UNIT);
            start(session, report, journal, kind, 5, "--list-boots");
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
            Session session, Report report, Command journal, String kind, int lines, String... flags) {
        String job = "journal " + String.join(" ", flags) + kind;
        Measurement ours = session.process(
                job, journal.with(List.of(flags)), result -> result.lines().size());
        report.within(job, ours, session.helloWorld(lines), 6, 3);
        return ours;
    }

    private static long total(Command.Result csv) {
        return csv.lines().stream()
                .skip(1)
                .mapToLong(line -> Long.parseLong(line.substring(line.indexOf(',') + 1)))
                .sum();
    }
}
