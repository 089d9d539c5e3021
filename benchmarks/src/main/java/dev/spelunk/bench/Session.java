package dev.spelunk.bench;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Pair;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Measures contestants: JMH benchmarks, peers in C or Python that time themselves, and whole processes. */
public record Session(Effort effort) {
    private static final double LONG_RUN = 30e9;
    private static final Path PEERS = Rig.root().resolve("benchmarks/src/main/peers");

    /** A JMH benchmark of a class that is its own state. The method returns its checksum as a {@code long}. */
    public Measurement jmh(String label, Class<?> benchmarks, String method) {
        progress(label);
        long checksum = runOnce(benchmarks, method);
        if (effort == Effort.ONCE) {
            return new Measurement(label, Double.NaN, Double.NaN, checksum);
        }
        RunResult run = run(options(benchmarks, method, effort.warmups, effort.iterations, effort.millis)
                .addProfiler(GCProfiler.class));
        Result<?> allocation = requireNonNull(run.getSecondaryResults().get("gc.alloc.rate.norm"));
        return new Measurement(label, median(run.getPrimaryResult()), median(allocation), checksum);
    }

    /** Ours and the peer, measured by JMH in many short turns. */
    public Pair<Measurement, Measurement> jmhInTurns(String ours, String peer, Class<? extends Turns> benchmarks) {
        progress(ours + " and " + peer + ", in turns");
        Pair<Double, Double> nanos = effort == Effort.ONCE
                ? new Pair<>(Double.NaN, Double.NaN)
                : Turns.medianPair(run(
                        options(benchmarks, "turn", 10 * effort.warmups, 30 * effort.iterations, effort.millis / 5)));
        return new Pair<>(
                new Measurement(ours, nanos.first(), Double.NaN, runOnce(benchmarks, "ours")),
                new Measurement(peer, nanos.second(), Double.NaN, runOnce(benchmarks, "peer")));
    }

    private ChainedOptionsBuilder options(Class<?> benchmarks, String method, int warmups, int iterations, int millis) {
        return new OptionsBuilder()
                .include("^" + Pattern.quote(benchmarks.getCanonicalName() + "." + method) + "$")
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.NANOSECONDS)
                .forks(effort.forks)
                // A growing heap's page faults would outlast the warm-up, and cost several times the job itself.
                .jvmArgsPrepend("-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch")
                .warmupIterations(warmups)
                .warmupTime(TimeValue.milliseconds(millis))
                .measurementIterations(iterations)
                .measurementTime(TimeValue.milliseconds(millis))
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT);
    }

    private static RunResult run(ChainedOptionsBuilder options) {
        try {
            return new Runner(options.build()).runSingle();
        } catch (RunnerException e) {
            throw new IllegalStateException(options.build().getIncludes() + " failed", e);
        }
    }

    /** As {@link #jmh}, in JVMs that have a library preloaded. */
    public Measurement jmhPreloaded(String label, Class<?> benchmarks, String method, Path library) {
        progress(label);
        return parse(
                label,
                preload(child(benchmarks, method), library).succeed().lines().getLast());
    }

    /** As {@link #jmhInTurns(String, String, Class)}, in JVMs that {@code setting} gives another environment. */
    public Pair<Measurement, Measurement> jmhInTurns(
            String ours, String peer, Class<? extends Turns> benchmarks, UnaryOperator<Command> setting) {
        progress(ours + " and " + peer + ", in turns");
        List<String> lines =
                setting.apply(child(benchmarks, "turn")).succeed().lines().reversed();
        return new Pair<>(parse(ours, lines.get(1)), parse(peer, lines.get(0)));
    }

    private Command child(Class<?> benchmarks, String method) {
        String[] properties = Stream.of("spelunk.root", Inputs.FOLDER, Inputs.SMALL)
                .map(name -> "-D" + name + "=" + System.getProperty(name))
                .toArray(String[]::new);
        // The forks of JMH inherit the flags, so they must not be those that suit a short test.
        return Command.of(
                        Path.of(System.getProperty("java.home"), "bin", "java"),
                        "--enable-native-access=ALL-UNNAMED",
                        "--sun-misc-unsafe-memory-access=allow",
                        List.of(properties))
                .with(
                        "-cp",
                        System.getProperty("java.class.path"),
                        Session.class.getName(),
                        effort,
                        benchmarks.getName(),
                        method);
    }

    private static Measurement parse(String label, String line) {
        String[] words = line.split(" ", 3);
        return new Measurement(
                label, Double.parseDouble(words[0]), Double.parseDouble(words[1]), Long.parseLong(words[2]));
    }

    /** The {@link #child}. */
    public static void main(String[] args) throws ClassNotFoundException {
        Session session = new Session(Effort.valueOf(args[0]));
        Class<?> benchmarks = Class.forName(args[1]);
        if (args[2].equals("turn")) {
            Pair<Measurement, Measurement> both =
                    session.jmhInTurns("ours", "peer", benchmarks.asSubclass(Turns.class));
            print(both.first());
            print(both.second());
        } else {
            print(session.jmh(args[2], benchmarks, args[2]));
        }
    }

    private static void print(Measurement result) {
        System.out.println(result.nanos() + " " + result.allocated() + " " + result.checksum());
    }

    /** The command with a library preloaded. It goes by its name, since LD_PRELOAD cannot hold a path with a space. */
    public static Command preload(Command command, Path library) {
        return command.env("LD_LIBRARY_PATH", requireNonNull(library.getParent()))
                .env("LD_PRELOAD", requireNonNull(library.getFileName()));
    }

    /** A C peer from {@code src/main/peers}, compiled with {@code -O2} and these flags; see {@code peer.h}. */
    public Command c(String name, Object... flags) {
        return Command.of(compile(name, name, flags));
    }

    /** The same as the shared library {@code NAME.so}, among {@link Inputs#peers}. */
    public Path library(String name, List<String> flags) {
        return compile(name, name + ".so", "-shared", "-fPIC", flags);
    }

    private static Path compile(String name, String output, Object... flags) {
        Path made = Inputs.peers().resolve(output);
        Command.of("gcc", "-O2", "-Wall", "-Werror", "-D_GNU_SOURCE", "-o", made, PEERS.resolve(name + ".c"))
                .with(flags)
                .succeed();
        return made;
    }

    /** A Python peer from {@code src/main/peers}, on the system's Python; see {@code peer.py}. */
    public Command python(String name) {
        return Command.of("/usr/bin/python3", "-B", PEERS.resolve(name + ".py"));
    }

    /** The command as its users start it; in the untimed run, which is part of a build, from the class path. */
    public Command spelunk() {
        try {
            return effort == Effort.ONCE
                    ? Command.java(Class.forName("dev.spelunk.cli.Spelunk"))
                    : Command.of(Rig.root().resolve("bin/spelunk"));
        } catch (ClassNotFoundException e) {
            throw new IllegalStateException("the command is not on the class path", e);
        }
    }

    /** Runs a peer that times itself. */
    public Measurement peer(String label, Command command) {
        progress(label);
        String[] words = command.env("PEER_SECONDS", effort.seconds()).text().split(" ", 2);
        return new Measurement(label, Double.parseDouble(words[0]), Double.NaN, Long.parseLong(words[1]));
    }

    /** Times a whole process with its output thrown away, after one run whose output gives the checksum. */
    public Measurement process(String label, Command command, ToLongFunction<Command.Result> checksum) {
        progress(label);
        return timed(label, command, checksum.applyAsLong(command.succeed()));
    }

    /**
     * As {@link #process}, for output too large to hold: a filter such as {@code cksum} prints the checksum first. A run
     * that takes half a minute even so is not repeated, since the pipe makes no odds to it.
     */
    public Measurement stream(String label, Command command, String filter) {
        progress(label);
        long start = System.nanoTime();
        String digest = command.under("bash", "-o", "pipefail", "-c", "\"$@\" | " + filter, "bash")
                .text();
        double nanos = (double) (System.nanoTime() - start);
        long sum = Long.parseLong(digest.split(" ", 2)[0]);
        return nanos > LONG_RUN ? new Measurement(label, nanos, Double.NaN, sum) : timed(label, command, sum);
    }

    /** The least that a Java program can take: it prints a number, which is its checksum. */
    public Measurement helloWorld(int number) {
        Path hello = Inputs.folder(
                "hello",
                folder -> Command.shell("""
                cd "$1"
                echo 'public class Hello { public static void main(String[] args) { System.out.println(args[0]); } }' > Hello.java
                "$2/bin/javac" Hello.java
                """, folder, System.getProperty("java.home"))
                        .succeed());
        return process(
                "Java hello-world",
                Command.of(Path.of(System.getProperty("java.home"), "bin", "java"), "-cp", hello, "Hello", number),
                result -> Long.parseLong(result.out().strip()));
    }

    private Measurement timed(String label, Command command, long sum) {
        ProcessBuilder builder = command.builder()
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectError(ProcessBuilder.Redirect.INHERIT);
        List<Long> times = new ArrayList<>();
        double cpuBefore = cpuOfChildren();
        for (long total = 0;
                total < effort.seconds() * 1e9 || (times.size() < 3 * effort.forks && total < LONG_RUN / 2);
                total += times.getLast()) {
            long start = System.nanoTime();
            try {
                if (builder.start().waitFor() != 0) {
                    throw new IllegalStateException(label + " failed");
                }
            } catch (IOException | InterruptedException e) {
                throw new IllegalStateException(label + " failed", e);
            }
            times.add(System.nanoTime() - start);
        }
        Collections.sort(times);
        return new Measurement(
                label,
                times.isEmpty() ? Double.NaN : (double) times.get(times.size() / 2),
                Double.NaN,
                sum,
                (cpuOfChildren() - cpuBefore) / times.size());
    }

    /** The nanoseconds of CPU time that all ended children have used. Linux counts them in hundredths of a second. */
    private static double cpuOfChildren() {
        try {
            String stat = Files.readString(Path.of("/proc/self/stat"));
            String[] afterName = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
            return (Long.parseLong(afterName[13]) + Long.parseLong(afterName[14])) * 1e7;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static double median(Result<?> result) {
        return result.getStatistics().getPercentile(50);
    }

    private static void progress(String label) {
        System.err.println("  " + label);
    }

    private static long runOnce(Class<?> benchmarks, String method) {
        try {
            Object state = benchmarks.getConstructor().newInstance();
            callAll(state, Setup.class);
            try {
                return (Long) benchmarks.getMethod(method).invoke(state);
            } finally {
                callAll(state, TearDown.class);
            }
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(benchmarks.getSimpleName() + "." + method + " failed", e);
        }
    }

    private static void callAll(Object state, Class<? extends Annotation> marker) throws ReflectiveOperationException {
        for (Method method : state.getClass().getMethods()) {
            if (method.isAnnotationPresent(marker)) {
                method.invoke(state);
            }
        }
    }
}
