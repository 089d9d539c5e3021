package dev.spelunk.rigs;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** What a test needs of the machine. */
public final class Rig {
    private Rig() {}

    /** Skips the test when something is missing; under CI=true, fails it. */
    public static void require(boolean present, String what) {
        String message = "this test needs " + what + "; bin/test installs what it can";
        if (!present && "true".equals(System.getenv("CI"))) {
            throw new AssertionError(message);
        }
        // The benchmarks use the rigs too, without JUnit.
        if (!present) {
            Assumptions.abort(message);
        }
    }

    /** Requires programs, each given by its name on PATH or by its whole path. */
    public static void requireTools(String... programs) {
        for (String program : programs) {
            require(Command.shell("command -v \"$1\"", program).run().status() == 0, program);
        }
    }

    public static boolean isRoot() {
        return "root".equals(System.getProperty("user.name"));
    }

    /** The project's top folder. */
    public static Path root() {
        return Path.of(requireNonNull(System.getProperty("spelunk.root"), "spelunk.root"));
    }

    /** The public recordings of one kind, from a {@code shared/data} folder beside the checkout; none without it. */
    public static List<Path> publicData(String kind) {
        File[] files =
                root().resolveSibling("shared/data").resolve(kind).toFile().listFiles();
        return files == null
                ? List.of()
                : Stream.of(files).map(File::toPath).sorted().toList();
    }

    /** Compiles C source into {@code folder}, and returns the program, or with {@code -shared} the library. */
    public static Path compileC(Path folder, String name, String source, Object... flags) {
        requireTools("gcc");
        Path output = folder.resolve(name);
        Command.of("gcc", "-O2", "-o", output, "-x", "c", "-")
                .with(flags)
                .input(source)
                .succeed();
        return output;
    }

    /** How many of {@link #descriptors()} there are. */
    public static int openDescriptors() {
        return descriptors().size();
    }

    /**
     * What this process has open, less what comes at no fixed moment: the epoll descriptor that its first wait opens
     * for good, and the JVM's own jars and glances at its memory limits.
     */
    public static Set<String> descriptors() {
        Set<String> open = new HashSet<>();
        int epolls = 0;
        for (String number : requireNonNull(new File("/proc/self/fd").list())) {
            try {
                String target =
                        Files.readSymbolicLink(Path.of("/proc/self/fd", number)).toString();
                if (target.contains("eventpoll")) {
                    open.add("epoll " + epolls++);
                } else if (!target.endsWith(".jar")
                        // The JDK keeps a few font files open for itself.
                        && !target.startsWith("/usr/share/fonts/")
                        && !target.startsWith("/sys/fs/cgroup")
                        && !target.equals("/proc/meminfo")) {
                    open.add(number + " " + target);
                }
            } catch (IOException closedMeanwhile) {
                // The listing's own descriptor is one of these.
            }
        }
        open.remove("epoll 0");
        return open;
    }

    /** Polls until the condition holds, collecting garbage meanwhile; fails after a minute. */
    public static void eventually(String what, BooleanSupplier condition) {
        poll(what, condition, System::gc);
    }

    static void poll(String what, BooleanSupplier condition, Runnable meanwhile) {
        Instant limit = Instant.now().plusSeconds(60);
        while (!condition.getAsBoolean()) {
            if (Instant.now().isAfter(limit)) {
                throw new AssertionError("never happened: " + what);
            }
            meanwhile.run();
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
        }
    }

    /** Loading a class from a folder takes a descriptor, so a test that uses them all up loads these modules' first. */
    public static void loadClassesBeside(Class<?>... members) throws IOException {
        for (Class<?> member : members) {
            Path folder = Path.of(URI.create(
                    member.getProtectionDomain().getCodeSource().getLocation().toString()));
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.filter(each -> each.toString().matches(".*/dev/spelunk/.*\\.class"))
                        .toList()) {
                    String name = folder.relativize(file)
                            .toString()
                            .replace(".class", "")
                            .replace('/', '.');
                    var _ = Class.forName(name, false, member.getClassLoader());
                }
            } catch (ClassNotFoundException e) {
                throw new AssertionError(e);
            }
        }
    }
}
