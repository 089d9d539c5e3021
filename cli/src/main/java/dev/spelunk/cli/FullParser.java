package dev.spelunk.cli;

import dev.spelunk.cli.bus.BusCommand;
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
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;

/** The command line as picocli reads it. It gives the help and the errors, and takes all that {@link QuickParser} does not. */
@Command(
        name = "spelunk",
        description =
                "Linux as lazy sequences: list and query files, processes, devices, input events and the journal.",
        mixinStandardHelpOptions = true,
        synopsisSubcommandLabel = "COMMAND",
        footer = "%nStart with 'spelunk tour'. Every command has --help, with examples.")
final class FullParser {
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
        BusCommand.class,
        ScreensCommand.class,
        RenderCommand.class,
    };

    private FullParser() {}

    /** Runs a command line, and returns the exit status. */
    static int run(String... args) {
        // picocli would load a converter for each of these.
        System.setProperty("picocli.converters.excludes", "java.(sql|time).*");
        CommandLine line = commandLine(args.length == 0 ? "" : args[0]);
        if (args.length == 0) {
            line.usage(line.getErr());
            return Spelunk.WRONG_USAGE;
        }
        return line.execute(args);
    }

    /** Reading a command's flags takes time, so only the one that is named is set up, if one is. */
    static CommandLine commandLine(String chosen) {
        CommandLine line = new CommandLine(new FullParser());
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
                .setExecutionExceptionHandler((failure, _, _) -> Spelunk.failed(failure));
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
        return Spelunk.WRONG_USAGE;
    }
}
