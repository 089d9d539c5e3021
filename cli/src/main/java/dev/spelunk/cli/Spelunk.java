package dev.spelunk.cli;

import static java.util.Objects.requireNonNullElse;

import dev.spelunk.libc.DeviceNumber;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.time.ZoneId;
import java.util.List;

/** The entry point: it picks the command, and turns every failure into one line and an exit status. */
public final class Spelunk {
    private static final int FAILED = 1;
    static final int WRONG_USAGE = 2;

    private Spelunk() {}

    public static void main(String[] args) {
        if (System.getenv("TZ") != null) {
            PosixZone.followTz();
        }
        String temporary = System.getenv("TMPDIR");
        if (temporary != null
                && !temporary.isEmpty()
                && System.getProperty("java.io.tmpdir").equals("/tmp")) {
            System.setProperty("java.io.tmpdir", temporary);
        }
        Thread.ofPlatform().daemon().uncaughtExceptionHandler((_, _) -> {}).start(() -> warmUp(args));
        int status = run(Arguments.exact(args));
        // An exit sets up logging first, which a plain return does not.
        if (status != 0) {
            System.exit(status);
        }
    }

    /** Loads on another core what the command will need a little later. If this fails, the command meets the same failure. */
    static void warmUp(String... args) {
        var _ = ZoneId.systemDefault();
        List<String> words = List.of(args);
        if (words.contains("journal") && (words.contains("-g") || words.contains("--grep"))) {
            // A search has to decompress long messages, and the first native call of a JVM takes longest.
            var _ = DeviceNumber.of(0);
        }
    }

    static int run(String... args) {
        if (args.length > 0 && args[0].equals("help")) {
            return args.length == 1 ? run("--help") : run(args[1], "--help");
        }
        try {
            Subcommand command = QuickParser.parse(args);
            return command == null ? FullParser.run(args) : command.call();
        } catch (IOException | RuntimeException | ExceptionInInitializerError | NoClassDefFoundError failure) {
            return failed(failure);
        } catch (OutOfMemoryError e) {
            Output.complain("out of memory; add --limit to a --sort, or set SPELUNK_JAVA_OPTS=-Xmx8g");
            return FAILED;
        }
    }

    /** Says what went wrong, and returns the exit status. */
    static int failed(Throwable failure) {
        return switch (failure) {
            case Output.ClosedPipe _ -> 0;
            case UncheckedIOException wrapper when wrapper.getCause() != null -> failed(wrapper.getCause());
            default -> {
                Output.complain(describe(failure));
                yield failure instanceof UsageException ? WRONG_USAGE : FAILED;
            }
        };
    }

    private static String describe(Throwable failure) {
        return switch (failure) {
            case NoSuchFileException missing -> missing.getFile() + ": No such file or directory";
            case AccessDeniedException denied -> denied.getFile() + ": Permission denied";
            default -> requireNonNullElse(failure.getMessage(), failure.toString());
        };
    }
}
