package dev.spelunk.bench.libc;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Inputs;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.libc.process.OpenFile;
import dev.spelunk.libc.process.ProcessInfo;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Lists every process, and counts those that it has started for this. */
@State(Scope.Benchmark)
public class ProcessesGroup implements Group {
    private static final int COUNT = Inputs.size(2000);
    private static final String PROGRAM = "spelunk-sleep";
    private static final String MARK = PROGRAM + " 86399";

    @Benchmark
    public long everyField() {
        return ProcessInfo.all()
                .map(process ->
                        process.fieldNames().stream().map(process::field).toList())
                .filter(fields -> fields.contains(MARK))
                .count();
    }

    /** Reads the fields that lsof prints of every open file, and counts the programs of those processes. */
    @Benchmark
    public long openFiles() {
        return OpenFile.all()
                .map(file -> Stream.of("pid", "kind", "fd", "access", "type", "device", "size", "inode", "path")
                        .map(file::field)
                        .toList())
                .filter(fields -> fields.contains("exe")
                        && String.valueOf(fields.getLast()).endsWith("/" + PROGRAM))
                .count();
    }

    @Override
    public void run(Session session, Report report) {
        String script = "bin=$(mktemp -d); cp $(type -P sleep) $bin/" + PROGRAM + "; PATH=$bin:$PATH; for i in $(seq "
                + COUNT + "); do " + MARK + " & done; trap 'kill $(jobs -p); rm -r $bin' EXIT; read -r";
        Process sleepers = start(script);
        try (var _ = sleepers.getOutputStream()) {
            Rig.eventually("they have started", () -> everyField() == COUNT);
            Measurement ours = session.jmh("ProcessInfo", ProcessesGroup.class, "everyField");
            Command same = Command.of("ps", "-ewwo", "pid,ppid,comm,exe,euid,euser,s,nlwp,rss,time,lstart,cgroup,args");
            report.faster(
                    "list 2,000 processes",
                    ours,
                    session.process("ps, the same fields", same, ProcessesGroup::marked),
                    1,
                    Report.NONE);
            report.faster(
                    "list 2,000 processes",
                    ours,
                    session.process("ps aux", Command.of("ps", "auxww"), ProcessesGroup::marked),
                    1,
                    Report.NONE);
            report.faster(
                    "list the open files of 2,000 processes",
                    session.jmh("OpenFile", ProcessesGroup.class, "openFiles"),
                    session.process("lsof -nP", Command.of("lsof", "-nP"), ProcessesGroup::programs),
                    1,
                    Report.NONE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Process start(String script) {
        try {
            return new ProcessBuilder("bash", "-c", script).start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static long programs(Command.Result result) {
        return result.lines().stream()
                .filter(line -> line.contains(" txt ") && line.endsWith("/" + PROGRAM))
                .count();
    }

    private static long marked(Command.Result result) {
        return result.lines().stream().filter(line -> line.endsWith(" " + MARK)).count();
    }
}
