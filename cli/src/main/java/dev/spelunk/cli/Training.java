package dev.spelunk.cli;

import dev.spelunk.cli.tour.Samples;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** The run from which the JDK's ahead-of-time cache learns what the commands load. It only reads. */
final class Training {
    private Training() {}

    public static void main(String[] args) throws IOException {
        Spelunk.warmUp("journal", "-g");
        String folder = System.getProperty("java.home");
        for (String format : List.of("table", "json", "csv")) {
            Spelunk.run("lsblk", "-o", format);
            Spelunk.run("devices", "-o", format, "-w", "subsystem == 'block' and attr.size >= 0", "--sort", "sysname");
            Spelunk.run("files", folder, "-o", format, "-w", "name like '*.so' or size > 1000", "--limit", "200");
        }
        Spelunk.run("inputs");
        Spelunk.run("processes", "--limit", "5");
        Spelunk.run("sql", "select p.name, count(*), avg(rss) from sockets join processes p using (pid) group by 1");
        Spelunk.run("--version");
        Samples.with("typing.events", file -> Spelunk.run("events", file.toString()));
        Samples.with("sample.journal.gz", file -> {
            for (String flags : List.of(
                    "-o json",
                    "-o export -p 6",
                    "-o table",
                    "-n 10",
                    "-u cron",
                    "-b -g e",
                    "--list-boots",
                    "-g e",
                    "-xe",
                    "--count-by _COMM",
                    "-p 6 --count-by time")) {
                Spelunk.run(
                        Stream.concat(Stream.of("journal", "--file", file.toString()), Stream.of(flags.split(" ", -1)))
                                .toArray(String[]::new));
            }
            Spelunk.run("journal", "--no-pager", "-D", folder);
            Spelunk.run("sql", "--file", file.toString(), "select time, _PID from journal where _COMM = 'cron'");
        });
    }
}
