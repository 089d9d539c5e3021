package dev.spelunk.bench.cli;

import dev.spelunk.bench.Effort;
import dev.spelunk.bench.Group;
import dev.spelunk.bench.Inputs;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.bench.evdev.EventsGroup;
import dev.spelunk.bench.libc.WalkGroup;
import dev.spelunk.rigs.Command;
import java.util.function.IntFunction;

/**
 * The streaming commands on 500,000 files and 10,000,000 events, against a tenth of that, in a heap of 64 MiB.
 * The time of a run on one item is taken off both.
 */
public final class GrowthGroup implements Group {
    private static final double LINEAR = 1.5;

    @Override
    public void run(Session session, Report report) {
        IntFunction<Command> files = size -> session.spelunk().with("files", WalkGroup.tree(size), "-o", "json");
        IntFunction<Command> events = size -> session.spelunk().with("events", EventsGroup.dump(size), "-o", "json");
        grow(session, report, "files to JSON", Inputs.size(50_000), files, 0);
        grow(
                session,
                report,
                "files --sort --limit",
                Inputs.size(50_000),
                size -> files.apply(size).with("--sort", "-name", "--limit", 10),
                10);
        grow(session, report, "events to JSON", Inputs.size(1_000_000), events, 0);
    }

    /** {@code rows} is how many lines to expect, or 0 for one for each item. */
    private static void grow(
            Session session, Report report, String job, int usual, IntFunction<Command> command, int rows) {
        // A quick run has no time for the large inputs.
        int factor = session.effort() == Effort.QUICK ? 2 : 10;
        double empty = nanos(session, job, command, 1, rows);
        double small = nanos(session, job, command, usual, rows) - empty;
        double large = nanos(session, job, command, factor * usual, rows) - empty;
        report.atMost(
                job + ", " + factor + " times the input in a 64 MiB heap: time per item",
                large / factor / small,
                "×",
                LINEAR);
    }

    private static double nanos(Session session, String job, IntFunction<Command> command, int size, int rows) {
        Command counted = command.apply(size)
                .env("JDK_JAVA_OPTIONS", "-Xmx64m")
                .under("bash", "-o", "pipefail", "-c", "\"$@\" 2> /dev/null | wc -l", "bash");
        Measurement run = session.process(
                job + ": " + size,
                counted,
                result -> Long.parseLong(result.out().strip()));
        if (run.checksum() != (rows == 0 ? size : Math.min(rows, size))) {
            throw new IllegalStateException(job + " printed " + run.checksum() + " lines of " + size + " items");
        }
        return run.nanos();
    }
}
