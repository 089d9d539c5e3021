package dev.spelunk.bench.cli;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.rigs.Command;
import java.util.stream.Collectors;

/** A short command as a whole process, beside the least that a Java program can take: printing the same count. */
public final class StartGroup implements Group {
    @Override
    public void run(Session session, Report report) {
        int disks = Command.of("lsblk", "-rno", "NAME").succeed().lines().stream()
                .collect(Collectors.toSet())
                .size();
        report.within(
                "bin/spelunk lsblk, whole process",
                session.process(
                        "spelunk lsblk",
                        session.spelunk().with("lsblk"),
                        result -> result.lines().size() - 1L),
                session.helloWorld(disks),
                8,
                4);
    }
}
