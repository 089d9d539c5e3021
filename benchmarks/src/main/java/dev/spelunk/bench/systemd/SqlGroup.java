package dev.spelunk.bench.systemd;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.rigs.Command;
import java.nio.file.Path;

/** {@code spelunk sql} on a million entries, as whole processes. */
public final class SqlGroup implements Group {
    private static final String COUNTS = "\"$@\" | LC_ALL=C sort | uniq -c";

    @Override
    public void run(Session session, Report report) {
        Path folder = ServerLog.rotated();
        Command sql = session.spelunk().with("sql", "-D", folder);
        Command journalctl = Command.of("journalctl", "-qD", folder, "-o", "cat", "--output-fields=_SYSTEMD_UNIT");
        report.faster(
                "SQL: entries per unit",
                session.process(
                        "spelunk sql",
                        sql.with("select count(*), _SYSTEMD_UNIT from journal group by 2"),
                        SqlGroup::counts),
                Releases.faster(
                        session,
                        "journalctl, sort and uniq",
                        journalctl,
                        (label, command) ->
                                session.process(label, command.under("sh", "-c", COUNTS, "sh"), SqlGroup::counts)),
                2,
                5);

        String condition = "_SYSTEMD_UNIT = '" + ServerLog.RARE_UNIT + "'";
        Command where = session.spelunk().with("journal", "-D", folder, "--where", condition, "--fields", "MESSAGE");
        Command select = sql.with("-o", "csv", "select MESSAGE from journal where " + condition);
        report.within(
                "SQL: an indexed condition",
                session.process("spelunk sql", select, result -> result.lines().size() - 1L),
                session.helloWorld(ServerLog.ENTRIES / 1000),
                7,
                5);
        report.within(
                "SQL: an indexed condition",
                session.stream("spelunk sql", select, "cksum"),
                session.stream("--where", where.with("-o", "csv"), "cksum"),
                1.3,
                Report.NONE);
    }

    private static long counts(Command.Result result) {
        return result.lines().stream()
                .filter(line -> line.endsWith(".service"))
                .mapToLong(line -> line.replace(" ", "").hashCode())
                .sum();
    }
}
