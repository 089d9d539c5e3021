package dev.spelunk.cli;

import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** One command, in a class named after it: {@code FilesCommand}. What it throws becomes one line on standard error. */
@Command(sortOptions = false, abbreviateSynopsis = true, usageHelpAutoWidth = true, footerHeading = "%nExamples:%n")
public abstract class Subcommand implements Callable<Integer> {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    protected abstract void run(Output out) throws IOException;

    /** Why a flag that users may expect is not taken; empty for any other word. */
    protected Optional<String> refusal(String word) {
        return Optional.empty();
    }

    @Override
    public final Integer call() throws IOException {
        try (Output out = new Output()) {
            run(out);
            return out.hasFailed() ? 1 : 0;
        }
    }
}
