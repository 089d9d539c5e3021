package dev.spelunk.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Writes the archive's man page and bash completion, from the same annotations as {@code --help}. */
final class Manual {
    private Manual() {}

    public static void main(String[] args) throws IOException {
        CommandLine line = Spelunk.commandLine("");
        write(Path.of(args[0], "bash-completion/completions"), "spelunk", AutoComplete.bash("spelunk", line));
        write(Path.of(args[0], "man/man1"), "spelunk.1", manPage(line));
    }

    private static void write(Path folder, String name, String text) throws IOException {
        Files.writeString(Files.createDirectories(folder).resolve(name), text);
    }

    private static String manPage(CommandLine line) {
        StringBuilder page = new StringBuilder("""
                .TH SPELUNK 1
                .SH NAME
                spelunk \\- list and query files, devices, input events and the journal
                .SH SYNOPSIS
                .B spelunk
                .I COMMAND
                .RI [ OPTIONS ]
                .SH COMMANDS
                """);
        line.getSubcommands().forEach((name, command) -> {
            page.append(".SS ")
                    .append(name)
                    .append('\n')
                    .append(text(command.getCommandSpec().usageMessage().description()));
            for (ArgSpec argument : command.getCommandSpec().args()) {
                String flags = argument instanceof OptionSpec option ? String.join(", ", option.names()) + " " : "";
                page.append(".TP\n.B ")
                        .append(text(flags + (argument.arity().max() == 0 ? "" : argument.paramLabel())))
                        .append(text(argument.description()));
            }
            page.append(".PP\n.nf\n")
                    .append(text(command.getCommandSpec().usageMessage().footer()))
                    .append(".fi\n");
        });
        return page + """
                .SH ENVIRONMENT
                .TP
                .B JAVA_HOME
                The Java to use, if it is version 25 or later.
                .TP
                .B SPELUNK_JAVA_OPTS
                More flags for the JVM.
                .TP
                .B NO_COLOR
                Turns colour off.
                .SH EXIT STATUS
                0 when done, 1 when something failed, 2 for wrong usage.
                """;
    }

    private static String text(String... lines) {
        return Stream.of(lines)
                .map(line -> "\\&"
                        + line.replace("\\", "\\e")
                                .replace("-", "\\-")
                                .replace("'", "\\(aq")
                                .replace("\"", "\\(dq") + "\n")
                .collect(Collectors.joining());
    }
}
