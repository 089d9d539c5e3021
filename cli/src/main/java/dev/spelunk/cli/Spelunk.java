package dev.spelunk.cli;

import dev.spelunk.cli.tour.TourCommand;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point. */
@Command(
        name = "spelunk",
        description = "Linux as lazy sequences.",
        mixinStandardHelpOptions = true,
        subcommands = TourCommand.class)
public final class Spelunk {
    private Spelunk() {}

    public static void main(String[] args) {
        System.exit(new CommandLine(new Spelunk()).execute(args));
    }
}
