package dev.spelunk.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Writes the archive's man page and bash completion, from the same annotations as {@code --help}. */
final class Manual {
    private Manual() {}

    public static void main(String[] args) throws IOException {
        CommandLine line = FullParser.commandLine("");
        write(Path.of(args[0], "man/man1"), "spelunk.1", manPage(line));
        write(Path.of(args[0], "bash-completion/completions"), "spelunk", Completion.bash(line));
    }

    private static void write(Path folder, String name, String text) throws IOException {
        Files.writeString(Files.createDirectories(folder).resolve(name), text);
    }

    private static String manPage(CommandLine line) throws IOException {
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
                if (argument.hidden()) {
                    continue;
                }
                String flags = argument instanceof OptionSpec option ? String.join(", ", option.names()) + " " : "";
                page.append(".TP\n.B ")
                        .append(text(flags + (argument.arity().max() == 0 ? "" : argument.paramLabel())))
                        .append(text(argument.description()));
            }
            page.append(".PP\n.nf\n")
                    .append(text(command.getCommandSpec().usageMessage().footer()))
                    .append(".fi\n");
        });
        try (InputStream rest = requireNonNull(Manual.class.getResourceAsStream("manual-end.man"))) {
            return page + new String(rest.readAllBytes(), UTF_8);
        }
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
