package dev.spelunk.bench.evdev;

import static dev.spelunk.evdev.Codes.EV_REL;

import dev.spelunk.bench.Effort;
import dev.spelunk.bench.Group;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.InputEvent;
import dev.spelunk.fun.Seq;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Scratch;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The delay from an event's write to its handler, in a reader that sleeps between events. A C program writes a frame
 * each millisecond into a FIFO, which the preloaded stub makes a mouse of. The contestants take turns, each time in a new
 * process. Its first 2,000 frames show a cold JVM, and its last 2,000, after 16,000 quicker ones, a warm one.
 */
public class LatencyGroup implements Group {
    @Override
    public void run(Session session, Report report) {
        boolean once = session.effort() == Effort.ONCE;
        int count = once ? 20 : 20_000;
        Path stub = session.library("mouse-stub", List.of());
        Command c = session.c("latency");
        Command java = Command.of(
                Path.of(System.getProperty("java.home"), "bin", "java"),
                "--enable-native-access=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"),
                LatencyGroup.class.getName());
        List<String> labels = List.of("events()", "C with blocking reads", "python-evdev");
        List<Command> readers =
                List.of(Session.preload(java, stub), c, Session.preload(session.python("latency"), stub));
        List<List<Long>> delays = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        try (Scratch scratch = new Scratch()) {
            Path fifo = scratch.path().resolve("mouse");
            Command.of("mkfifo", fifo).succeed();
            for (int turn = 0; turn < (once ? 1 : 3) * readers.size(); turn++) {
                int who = turn % readers.size();
                delays.get(who)
                        .addAll(measure(readers.get(who).with(fifo, count, "read"), c.with(fifo, count, "write")));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        for (boolean warm : List.of(true, false)) {
            IntPredicate counts = i -> i % count * 10 / count == (warm ? 9 : 0);
            for (int percent : List.of(50, 99)) {
                String job = "from write to handler, " + (warm ? "" : "new process, ")
                        + (percent == 50 ? "median" : "99th percentile");
                IntFunction<Measurement> of = who -> percentile(labels.get(who), delays.get(who), counts, percent);
                report.within(job, of.apply(0), of.apply(1), warm && percent == 50 ? 1.5 : Report.NONE, Report.NONE);
                report.faster(job, of.apply(0), of.apply(2), Report.NONE, Report.NONE);
            }
        }
    }

    private static List<Long> measure(Command reader, Command writer) throws IOException {
        Process process =
                reader.builder().redirectError(ProcessBuilder.Redirect.INHERIT).start();
        try (BufferedReader lines = process.inputReader()) {
            if (!"ready".equals(lines.readLine())) {
                throw new IllegalStateException(reader + " did not start");
            }
            writer.succeed();
            return lines.lines().map(Long::valueOf).toList();
        } finally {
            process.destroy();
        }
    }

    private static Measurement percentile(String label, List<Long> delays, IntPredicate counts, int percent) {
        long[] sorted = IntStream.range(0, delays.size())
                .filter(counts)
                .mapToLong(delays::get)
                .sorted()
                .toArray();
        long nanos = sorted[sorted.length * percent / 100];
        return new Measurement(label, (double) nanos, Double.NaN, delays.size());
    }

    /** Our reader, as a remapper is written. */
    public static void main(String[] args) {
        int[] delays = new int[Integer.parseInt(args[1])];
        int[] seen = {0};
        try (InputDevice device = InputDevice.open(Path.of(args[0]))) {
            Seq<InputEvent> moves =
                    device.events().filter(event -> event.type() == EV_REL).take(delays.length);
            System.out.println("ready");
            moves.forEach(event -> delays[seen[0]++] = ((int) System.nanoTime() - event.value()) & Integer.MAX_VALUE);
        }
        IntStream.of(delays).forEach(System.out::println);
    }
}
