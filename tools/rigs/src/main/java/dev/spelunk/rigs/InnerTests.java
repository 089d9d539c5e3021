package dev.spelunk.rigs;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.DynamicTest;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.EngineFilter;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/** Runs {@link Inner} test classes in another JVM, and shows each of their results as a test of this one. */
public final class InnerTests {
    static final String INSIDE = "spelunk.inner";
    private static final String END = "end";

    private InnerTests() {}

    /** For a {@code @TestFactory}: runs the classes in new mount and network namespaces, after a set-up script. */
    public static List<DynamicTest> isolated(String setUp, Class<?>... classes) {
        return run(command -> command.isolated(setUp), classes);
    }

    /** The same, where {@code setting} puts the inner JVM into namespaces, and perhaps into a {@link Root}. */
    public static List<DynamicTest> run(UnaryOperator<Command> setting, Class<?>... classes) {
        try (Scratch scratch = new Scratch()) {
            Path results = scratch.path().resolve("results");
            Command.Result run = setting.apply(command(System.getProperty("java.home"), "", results, classes))
                    .run();
            return read(results, run.out() + run.err());
        }
    }

    /** The inner JVM, for a place that sees this machine's files below {@code prefix}. */
    static Command command(String jdk, String prefix, Path results, Class<?>... classes) {
        for (Class<?> each : classes) {
            if (!each.isAnnotationPresent(Inner.class)) {
                throw new IllegalArgumentException(each + " lacks @Inner");
            }
        }
        String classPath = Stream.of(System.getProperty("java.class.path").split(":"))
                .filter(entry -> !entry.isEmpty() && !entry.contains("/net/jqwik/"))
                .map(entry -> prefix + realPath(Path.of(entry)))
                .collect(Collectors.joining(":"));
        return Command.of(jdk + "/bin/java")
                .with("--enable-native-access=ALL-UNNAMED", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC")
                .with("-XX:-UsePerfData", "-D" + INSIDE + "=true", "-Dspelunk.root=" + prefix + realPath(Rig.root()))
                .with("-cp", classPath, InnerTests.class.getName(), results)
                .with(Stream.of(classes).map(Class::getName).toList());
    }

    // A link to an absolute path would lead astray below a prefix.
    private static Path realPath(Path path) {
        try {
            return Files.exists(path) ? path.toRealPath() : path.toAbsolutePath();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A test for each result, and a failing one with the log if the inner JVM ran nothing or did not finish. */
    static List<DynamicTest> read(Path results, String log) {
        List<String> lines;
        try {
            lines = Files.exists(results) ? Files.readAllLines(results) : List.of();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        List<DynamicTest> tests = new ArrayList<>();
        for (String line : lines) {
            String[] words = line.split(" ", -1);
            if (words.length == 3) {
                String name = decode(words[1]);
                tests.add(DynamicTest.dynamicTest(name, () -> replay(words[0], name + ": " + decode(words[2]))));
            }
        }
        if (tests.isEmpty() || !lines.contains(END)) {
            tests.add(DynamicTest.dynamicTest("the inner tests run to their end", () -> {
                throw new AssertionError("they stopped early, or there were none:\n" + log);
            }));
        }
        return tests;
    }

    private static void replay(String status, String detail) {
        switch (TestExecutionResult.Status.valueOf(status)) {
            case SUCCESSFUL -> {}
            case ABORTED -> Assumptions.abort(detail);
            case FAILED -> throw new AssertionError(detail);
        }
    }

    /** The inner side. The arguments are the file for the results, then the classes. */
    public static void main(String[] args) throws IOException {
        try (PrintWriter out = new PrintWriter(Files.newBufferedWriter(Path.of(args[0])), true)) {
            LauncherDiscoveryRequestBuilder request = LauncherDiscoveryRequestBuilder.request()
                    .filters(EngineFilter.includeEngines("junit-jupiter"))
                    .configurationParameter("junit.jupiter.execution.timeout.default", "5 m");
            Stream.of(args).skip(1).forEach(name -> request.selectors(DiscoverySelectors.selectClass(name)));
            LauncherFactory.create().execute(request.build(), new Recorder(out));
            out.println(END);
        }
        System.exit(0);
    }

    private record Recorder(PrintWriter out) implements TestExecutionListener {
        @Override
        public void executionSkipped(TestIdentifier test, String reason) {
            write(TestExecutionResult.Status.ABORTED, test, reason);
        }

        @Override
        public void executionFinished(TestIdentifier test, TestExecutionResult result) {
            if (test.isTest() || result.getStatus() != TestExecutionResult.Status.SUCCESSFUL) {
                StringWriter trace = new StringWriter();
                result.getThrowable().ifPresent(thrown -> thrown.printStackTrace(new PrintWriter(trace)));
                write(result.getStatus(), test, trace.toString());
            }
        }

        private void write(TestExecutionResult.Status status, TestIdentifier test, String detail) {
            String name = test.getDisplayName();
            if (test.getSource().orElse(null) instanceof MethodSource method) {
                String prefix = name.startsWith(method.getMethodName()) ? "" : method.getMethodName() + " ";
                name = method.getJavaClass().getSimpleName() + "." + prefix + name;
            }
            out.println(status + " " + encode(name) + " " + encode(detail));
        }
    }

    private static String encode(String text) {
        return Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
    }

    private static String decode(String word) {
        return new String(Base64.getDecoder().decode(word), UTF_8);
    }
}
