package dev.spelunk.bench.cli;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.rigs.Command;
import java.util.Set;

/** Short commands as whole processes, beside the stock tools and the least that a Java program can take. */
public final class StartGroup implements Group {
    @Override
    public void run(Session session, Report report) {
        Measurement lsblk = session.process(
                "lsblk",
                Command.of("lsblk", "-rno", "NAME"),
                result -> Set.copyOf(result.lines()).size());
        Measurement ours = session.process(
                "spelunk lsblk",
                session.spelunk().with("lsblk"),
                result -> result.lines().size() - 1L);
        report.within("lsblk", ours, session.helloWorld((int) lsblk.checksum()), 5, 3);
        report.within("lsblk", ours, lsblk, Report.NONE, Report.NONE);

        report.within(
                "files /usr by size",
                session.process(
                        "spelunk files",
                        session.spelunk()
                                .with(
                                        "files",
                                        "/usr",
                                        "-w",
                                        "size > 1048576",
                                        "--fields",
                                        "path",
                                        "-o",
                                        "tsv",
                                        "--no-header"),
                        result -> result.lines().size()),
                session.process(
                        "find",
                        Command.of("find", "/usr", "-size", "+1048576c"),
                        result -> result.lines().size()),
                1.2,
                0.7);
    }
}
