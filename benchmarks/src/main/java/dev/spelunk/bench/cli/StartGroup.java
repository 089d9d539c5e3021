package dev.spelunk.bench.cli;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Inputs;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.rigs.Command;
import java.nio.file.Path;
import java.util.stream.Collectors;

/** A short command as a whole process, beside the least that a Java program can take: printing the same count. */
public final class StartGroup implements Group {
    @Override
    public void run(Session session, Report report) {
        int disks = Command.of("lsblk", "-rno", "NAME").succeed().lines().stream()
                .collect(Collectors.toSet())
                .size();
        Path hello = Inputs.folder(
                "hello",
                folder -> Command.shell("""
                cd "$1"
                echo 'public class Hello { public static void main(String[] args) { System.out.println(args[0]); } }' > Hello.java
                "$2/bin/javac" Hello.java
                """, folder, System.getProperty("java.home"))
                        .succeed());
        Command java =
                Command.of(Path.of(System.getProperty("java.home"), "bin", "java"), "-cp", hello, "Hello", disks);
        report.within(
                "bin/spelunk lsblk, whole process",
                session.process(
                        "spelunk lsblk",
                        session.spelunk().with("lsblk"),
                        result -> result.lines().size() - 1L),
                session.process(
                        "Java hello-world",
                        java,
                        result -> Long.parseLong(result.out().strip())),
                8,
                4);
    }
}
