package dev.spelunk.bench.systemd;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.rigs.Command;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** {@code spelunk journal} against journalctl, as whole processes that go through a million entries. */
public record JournalctlGroup(boolean overlapping) implements Group {
    @Override
    public void run(Session session, Report report) {
        compare(session, report, "cksum", 9, 15, "-g", ServerLog.RARE_WORDS);
        compare(session, report, "cksum", 9, 15, "-g", ServerLog.RARE_WORDS.toLowerCase(Locale.ROOT));
        compare(session, report, "cksum", 8, 12, "-o", "short");
        compare(session, report, "'" + session.c("members").words().getFirst() + "'", 28, 40, "-o", "json");
    }

    private void compare(Session session, Report report, String digest, double target, double aim, String... job) {
        Path folder = overlapping ? ServerLog.overlapping() : ServerLog.rotated();
        List<Object> flags = List.of("-D", folder, job[0], job[1]);
        Measurement ours = session.stream("spelunk journal", session.spelunk().with("journal", flags), digest);
        report.faster(
                "journal " + String.join(" ", job) + (overlapping ? ", overlapping files" : ""),
                ours,
                Releases.faster(
                        session,
                        "journalctl",
                        Command.of("journalctl", "--no-pager", flags),
                        (label, command) -> session.stream(label, command, digest)),
                target,
                aim);
    }
}
