package dev.spelunk.bench.libc;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Inputs;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.libc.Dir;
import dev.spelunk.rigs.Command;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Counts the names that end in {@code .log}, and the files over 1 KiB, in a tree of 50,000 entries, a hundred to a directory. */
@State(Scope.Thread)
public class WalkGroup implements Group {
    private final Path tree = tree(Inputs.size(50_000));

    /** A tree of this many entries, three levels deep. */
    public static Path tree(int entries) {
        return Inputs.folder("files-" + entries, root -> {
            try {
                Path folder = root;
                for (int i = 0; i < entries; i++) {
                    if (i % 100 == 0) {
                        folder = Files.createDirectory(
                                (i % 2000 == 0 ? root : root.resolve("dir" + (i - i % 2000))).resolve("dir" + i));
                    } else {
                        Path file = folder.resolve("file" + i + (i % 7 == 0 ? ".log" : ".txt"));
                        Files.write(file, new byte[i % 50 == 1 ? 2000 : 0]);
                    }
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    @Override
    public void run(Session session, Report report) {
        String job = "walk 50,000 entries by name";
        Measurement ours = session.jmh("Dir.walk", WalkGroup.class, "dirWalk");
        Command find = Command.of("find", tree, "-name", "*.log");
        report.faster(job, ours, session.jmh("Files.walk", WalkGroup.class, "filesWalk"), 4, Report.NONE);
        report.faster(
                job,
                ours,
                session.process("find", find, result -> result.lines().size()),
                1.5,
                Report.NONE);
        report.within(
                job, ours, session.peer("C on getdents64", session.c("walk").with(tree)), Report.NONE, 1.1);

        String sized = "walk 50,000 entries by size, on two threads";
        Measurement bySize = session.jmh("Dir.walk", WalkGroup.class, "dirWalkBySize");
        report.faster(sized, bySize, session.jmh("Files.find", WalkGroup.class, "filesFind"), 2, Report.NONE);
        Command findBySize = Command.of("find", tree, "-type", "f", "-size", "+1024c");
        report.faster(
                sized,
                bySize,
                session.process(
                        "find -size", findBySize, result -> result.lines().size()),
                1,
                Report.NONE);
    }

    @Benchmark
    public long dirWalk() {
        return Dir.walk(tree).filter(entry -> entry.name().endsWith(".log")).count();
    }

    @Benchmark
    public long filesWalk() throws IOException {
        try (Stream<Path> paths = Files.walk(tree)) {
            return paths.filter(path -> path.getFileName().toString().endsWith(".log"))
                    .count();
        }
    }

    @Benchmark
    public long dirWalkBySize() {
        return Dir.walk(tree).where("type == 'file' and size > 1K").count();
    }

    @Benchmark
    public long filesFind() throws IOException {
        try (Stream<Path> paths =
                Files.find(tree, Integer.MAX_VALUE, (_, file) -> file.isRegularFile() && file.size() > 1024)) {
            return paths.count();
        }
    }
}
