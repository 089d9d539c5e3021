package dev.spelunk.rigs;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A program to run to its end, typically a stock tool that judges a result. Immutable. */
public record Command(List<String> words, Map<String, String> environment, String input) {
    private static final Duration LIMIT = Duration.ofMinutes(9);

    /** How a program ended, and what it printed. */
    @SuppressWarnings("ArrayRecordComponent")
    public record Result(int status, byte[] bytes, String err) {
        public String out() {
            return new String(bytes, UTF_8);
        }

        public List<String> lines() {
            return out().lines().toList();
        }
    }

    /** Each word is turned into text; a collection gives a word for each element. */
    public static Command of(Object... words) {
        return new Command(List.of(), Map.of(), "").with(words);
    }

    /** A bash script that stops at its first failure, with the arguments as $1, $2 and so on. */
    public static Command shell(String script, Object... arguments) {
        return of("bash", "-euo", "pipefail", "-c", script, "bash").with(arguments);
    }

    /** A new JVM like this one, with the same class path. JVM options go into {@code options}. */
    public static Command java(Class<?> main, String... options) {
        Path java = Path.of(System.getProperty("java.home"), "bin", "java");
        return of(
                        java,
                        "--enable-native-access=ALL-UNNAMED",
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-XX:-UsePerfData")
                .with(List.of(options), "-cp", System.getProperty("java.class.path"), main.getName());
    }

    /** A new JVM that runs one static method without parameters, and fails if that throws: a test in another setting. */
    public static Command inside(Class<?> type, String method) {
        return java(Inside.class).with(type.getName(), method);
    }

    /** The same with more words at the end. */
    public Command with(Object... more) {
        List<String> all = new ArrayList<>(words);
        for (Object word : more) {
            (word instanceof Collection<?> several ? several : List.of(word)).forEach(each -> all.add(each.toString()));
        }
        return new Command(List.copyOf(all), environment, input);
    }

    /** The same, run by another program such as {@code umockdev-run -d FILE --}. */
    public Command under(Object... runner) {
        return new Command(of(runner).with(words).words, environment, input);
    }

    /** The same in new mount and network namespaces, as their root, after a set-up script has run there. */
    public Command isolated(String setUp) {
        String flags = Rig.isRoot() ? "-mn" : "-Urmn";
        Rig.require(of("unshare", flags, "true").run().status() == 0, "namespaces (unshare " + flags + ")");
        return under("unshare", flags, "bash", "-euc", setUp + "\n\"$@\"", "bash");
    }

    /** The same on a machine where a C library cannot be loaded. */
    public Command withoutLibrary(String soname) {
        Rig.requireTools("gcc");
        return isolated("mount --bind /dev/null \"$(gcc -print-file-name=" + soname + ")\"");
    }

    /** The same without root's right to ignore permissions. */
    public Command unprivileged() {
        String capabilities = "-dac_override,-dac_read_search";
        return Rig.isRoot() ? under("setpriv", "--bounding-set", capabilities, "--inh-caps", capabilities) : this;
    }

    public Command env(String name, Object value) {
        Map<String, String> all = new HashMap<>(environment);
        all.put(name, value.toString());
        return new Command(words, Map.copyOf(all), input);
    }

    public Command input(String text) {
        return new Command(words, environment, text);
    }

    /** A builder, for a test that has to talk to the program while it runs. */
    public ProcessBuilder builder() {
        ProcessBuilder builder = new ProcessBuilder(words);
        builder.environment().putAll(environment);
        return builder;
    }

    /** Runs it, and fails the test unless it exits with 0. */
    public Result succeed() {
        Result result = run();
        if (result.status() != 0) {
            String line = String.join(" ", words).replace(System.getProperty("java.class.path"), "...");
            throw new AssertionError(line + " exited with " + result.status() + "\n" + result.err() + result.out());
        }
        return result;
    }

    /** What it printed on success, without the white space around it. */
    public String text() {
        return succeed().out().strip();
    }

    public Result run() {
        // Files, not pipes: a daemon that the program leaves behind would hold a pipe open.
        try (Scratch scratch = new Scratch()) {
            Path out = scratch.path().resolve("out");
            Path err = scratch.path().resolve("err");
            Process process = builder()
                    .redirectInput(Files.writeString(scratch.path().resolve("in"), input)
                            .toFile())
                    .redirectOutput(out.toFile())
                    .redirectError(err.toFile())
                    .start();
            try {
                if (!process.waitFor(LIMIT)) {
                    throw new AssertionError(words + " did not end within " + LIMIT);
                }
            } finally {
                process.descendants().forEach(ProcessHandle::destroyForcibly);
                process.destroyForcibly();
            }
            return new Result(process.exitValue(), Files.readAllBytes(out), new String(Files.readAllBytes(err), UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new AssertionError(words + " was interrupted", e);
        }
    }
}
