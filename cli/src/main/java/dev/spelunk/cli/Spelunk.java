package dev.spelunk.cli;

import static java.util.Objects.requireNonNullElse;

import dev.spelunk.cli.evdev.EventsCommand;
import dev.spelunk.cli.evdev.InputsCommand;
import dev.spelunk.cli.evdev.RecordCommand;
import dev.spelunk.cli.evdev.ReplayCommand;
import dev.spelunk.cli.libc.FilesCommand;
import dev.spelunk.cli.libc.ProcessesCommand;
import dev.spelunk.cli.libc.SocketsCommand;
import dev.spelunk.cli.render.RenderCommand;
import dev.spelunk.cli.render.ScreensCommand;
import dev.spelunk.cli.sql.SqlCommand;
import dev.spelunk.cli.systemd.JournalCommand;
import dev.spelunk.cli.systemd.MachinesCommand;
import dev.spelunk.cli.systemd.SessionsCommand;
import dev.spelunk.cli.systemd.UnitsCommand;
import dev.spelunk.cli.tour.TourCommand;
import dev.spelunk.cli.udev.DevicesCommand;
import dev.spelunk.cli.udev.LsblkCommand;
import dev.spelunk.cli.udev.MonitorCommand;
import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.fs.Fs;
import dev.spelunk.libc.fs.Mount;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;

/** The entry point: it picks the command, and turns every failure into one line and an exit status. */
@Command(
        name = "spelunk",
        description =
                "Linux as lazy sequences: list and query files, processes, devices, input events and the journal.",
        mixinStandardHelpOptions = true,
        synopsisSubcommandLabel = "COMMAND",
        footer = "%nStart with 'spelunk tour'. Every command has --help, with examples.")
public final class Spelunk {
    private static final int FAILED = 1;
    private static final int WRONG_USAGE = 2;

    private static final Class<?>[] COMMANDS = {
        TourCommand.class,
        SqlCommand.class,
        FilesCommand.class,
        ProcessesCommand.class,
        SocketsCommand.class,
        DevicesCommand.class,
        LsblkCommand.class,
        MonitorCommand.class,
        InputsCommand.class,
        EventsCommand.class,
        RecordCommand.class,
        ReplayCommand.class,
        JournalCommand.class,
        UnitsCommand.class,
        SessionsCommand.class,
        MachinesCommand.class,
        ScreensCommand.class,
        RenderCommand.class,
    };

    private Spelunk() {}

    public static void main(String[] args) {
        // picocli would load a converter for each of these at every start.
        System.setProperty("picocli.converters.excludes", "java.(sql|time).*");
        if (System.getenv("TZ") != null) {
            PosixZone.followTz();
        }
        String temporary = System.getenv("TMPDIR");
        if (temporary != null
                && !temporary.isEmpty()
                && System.getProperty("java.io.tmpdir").equals("/tmp")) {
            System.setProperty("java.io.tmpdir", temporary);
        }
        int status = run(Arguments.exact(args));
        // An exit sets up logging first, which a plain return does not.
        if (status != 0) {
            System.exit(status);
        }
    }

    static int run(String... args) {
        if (args.length > 0 && args[0].equals("help")) {
            return args.length == 1 ? run("--help") : run(args[1], "--help");
        }
        // Linking the first native calls takes as long as reading the flags does, so the two go side by side.
        // If this fails, the command will meet the same failure, or find the classes unusable.
        AtomicReference<@Nullable Throwable> unlinked = new AtomicReference<>();
        Thread linker = Thread.ofPlatform()
                .uncaughtExceptionHandler((_, failure) -> unlinked.set(failure))
                .start(() -> {
                    switch (args.length == 0 ? "" : args[0]) {
                        case "journal" -> JournalCommand.warmUp(args);
                        case "sql" -> SqlCommand.warmUp();
                        default -> Mount.all().count();
                    }
                });
        CommandLine line = commandLine(args.length == 0 ? "" : args[0]);
        if (args.length == 0) {
            line.usage(line.getErr());
            return WRONG_USAGE;
        }
        try {
            // Two threads that initialise the same classes in different orders can deadlock, so the command waits.
            return line.setExecutionStrategy(parsed -> {
                        await(linker);
                        return new CommandLine.RunLast().execute(parsed);
                    })
                    .execute(args);
        } catch (ExceptionInInitializerError | NoClassDefFoundError unusable) {
            // Only the thread that came first is told why.
            await(linker);
            return failed(unlinked.get() instanceof ExceptionInInitializerError first ? first : unusable);
        } catch (OutOfMemoryError e) {
            Output.complain("out of memory; add --limit to a --sort, or set SPELUNK_JAVA_OPTS=-Xmx8g");
            return FAILED;
        }
    }

    private static void await(Thread thread) {
        try {
            thread.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Reading a command's flags takes time, so only the one that is named is set up, if one is. */
    static CommandLine commandLine(String chosen) {
        CommandLine line = new CommandLine(new Spelunk());
        for (Class<?> command : COMMANDS) {
            if (command.getSimpleName().equalsIgnoreCase(chosen + "Command")) {
                line.addSubcommand(command);
            }
        }
        if (line.getSubcommands().isEmpty()) {
            List.of(COMMANDS).forEach(line::addSubcommand);
        }
        line.getCommandSpec().version("spelunk " + Spelunk.class.getPackage().getImplementationVersion());
        return line.setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setOverwrittenOptionsAllowed(true)
                .registerConverter(Bytes.class, Arguments::bytes)
                .registerConverter(Path.class, word -> Fs.path(Arguments.bytes(word)))
                .setParameterExceptionHandler((wrong, _) -> wrongUsage(wrong))
                .setExecutionExceptionHandler((failure, _, _) -> failed(failure));
    }

    private static int wrongUsage(ParameterException wrong) {
        String command = wrong.getCommandLine().getCommandSpec().qualifiedName();
        String problem = String.valueOf(wrong.getMessage());
        if (wrong instanceof CommandLine.UnmatchedArgumentException unknown
                && !unknown.isUnknownOption()
                && command.equals("spelunk")) {
            problem = "unknown command '" + unknown.getUnmatched().getFirst() + "'";
        }
        if (wrong instanceof CommandLine.UnmatchedArgumentException unknown
                && wrong.getCommandLine().getCommand() instanceof Subcommand chosen) {
            problem = chosen.refusal(unknown.getUnmatched().getFirst()).orElse(problem);
        }
        Output.complain(problem + "; see '" + command + " --help'");
        return WRONG_USAGE;
    }

    private static int failed(Throwable failure) {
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
