package dev.spelunk.bench.systemd;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Inputs;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.rigs.Command;
import java.nio.file.Path;
import java.util.List;

/** Prints 200,000 entries as JSON, from the start of the process to its end. */
public final class JournalJsonGroup implements Group {
    @Override
    public void run(Session session, Report report) {
        Path folder = ServerLog.of(Inputs.size(ServerLog.USUAL_SIZE));
        List<Object> flags = List.of("-D", folder, "-o", "json");
        report.faster(
                "journal to JSON, whole process",
                session.process(
                        "spelunk journal", session.spelunk().with("journal", flags), JournalJsonGroup::checksum),
                session.process("journalctl", Command.of("journalctl", flags), JournalJsonGroup::checksum),
                2,
                4);
    }

    // The members of an object come in any order, so this must not depend on the order of the bytes.
    private static long checksum(Command.Result result) {
        long sum = 0;
        for (byte b : result.bytes()) {
            sum += b * b;
        }
        return sum;
    }
}
