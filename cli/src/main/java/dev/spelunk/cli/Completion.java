package dev.spelunk.cli;

import static java.util.Objects.requireNonNull;

import dev.spelunk.cli.listing.Listing;
import dev.spelunk.cli.systemd.JournalCommand;
import dev.spelunk.fun.RowField;
import dev.spelunk.systemd.Journal;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Makes the bash completion. A listing's flags are shared, so here they learn each command's own formats and fields. */
final class Completion {
    private static final Pattern FIELDS = Pattern.compile("Fields: ([^.;]*)");
    private static final Pattern BORROWED = Pattern.compile("those of 'spelunk (\\w+)'");

    private Completion() {}

    static String bash(CommandLine line) {
        line.getSubcommands().forEach((name, command) -> {
            List<String> formats = new ArrayList<>(Listing.FORMATS);
            formats.addAll(name.equals("journal") ? JournalCommand.formats() : List.of());
            offer(command.getCommandSpec(), List.of("--output"), formats);
            offer(
                    command.getCommandSpec(),
                    List.of("--fields", "--sort", "--count-by", "--field", "--output-fields"),
                    fields(name, line));
        });
        return AutoComplete.bash("spelunk", line);
    }

    /** Those that the command's help names. */
    private static List<String> fields(String name, CommandLine line) {
        if (name.equals("journal")) {
            try (Journal empty = Journal.openStream(InputStream.nullInputStream(), name)) {
                return empty.entries().fields().stream().map(RowField::name).toList();
            }
        }
        String help = String.join(
                " ",
                requireNonNull(line.getSubcommands().get(name))
                        .getCommandSpec()
                        .usageMessage()
                        .description());
        List<String> fields = new ArrayList<>();
        FIELDS.matcher(help.replaceAll(" \\(.*?\\)", ""))
                .results()
                .flatMap(list -> Stream.of(list.group(1).split(", ", -1)))
                .filter(word -> word.matches("\\w+"))
                .forEach(fields::add);
        BORROWED.matcher(help).results().forEach(other -> fields.addAll(fields(other.group(1), line)));
        return fields;
    }

    private static void offer(CommandSpec command, List<String> flags, List<String> words) {
        for (String flag : flags) {
            OptionSpec option = command.optionsMap().get(flag);
            if (option != null && !words.isEmpty()) {
                command.remove(option);
                command.addOption(option.toBuilder()
                        .completionCandidates(words.stream().distinct().toList())
                        .build());
            }
        }
    }
}
