package dev.spelunk.bench.systemd;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Inputs;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.rigs.Command;
import java.nio.file.Path;

/** Prints the messages of an export of a million entries, from a pipe, as a whole process in a 64 MiB heap. */
public final class JournalStreamGroup implements Group {
    private static final double ENTRIES_A_SECOND = 300_000;

    @Override
    public void run(Session session, Report report) {
        Path export = Inputs.folder(
                        "export-" + ServerLog.ENTRIES,
                        folder -> session.spelunk()
                                .with("journal", "-D", ServerLog.rotated(), "-o", "export")
                                .under("bash", "-c", "\"$@\" >\"$0\"", folder.resolve("all"))
                                .succeed())
                .resolve("all");
        Command piped = session.spelunk()
                .with("journal", "--file", "-", "-o", "cat")
                .env("SPELUNK_JAVA_OPTS", "-Xmx64m")
                .under("bash", "-o", "pipefail", "-c", "cat \"$0\" | \"$@\"", export);
        Measurement run = session.stream("spelunk journal --file -", piped, "wc -l");
        if (run.checksum() != ServerLog.ENTRIES) {
            throw new IllegalStateException("spelunk journal printed " + run.checksum() + " messages");
        }
        report.atMost(
                "an export through a pipe: time per entry",
                run.per(ServerLog.ENTRIES).nanos(),
                " ns",
                1e9 / ENTRIES_A_SECOND);
    }
}
