package dev.spelunk.cli.systemd;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Screen;
import dev.spelunk.systemd.JournalPrinter;
import dev.spelunk.systemd.PrintOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how entries are shown. */
final class JournalLook {
    @Option(
            names = {"-a", "--all"},
            description = "Show values as they are, however long or unprintable.")
    boolean all;

    @Option(
            names = {"-x", "--catalog"},
            description = "Add the catalog's explanations.")
    boolean catalog;

    @Option(names = "--utc", description = "Give times in UTC.")
    boolean utc;

    @Option(
            names = {"-W", "--no-hostname"},
            description = "Leave out the host's name.")
    boolean noHostname;

    @Option(names = "--truncate-newline", description = "Show only the first line of a message.")
    boolean firstLine;

    @Option(
            names = "--output-fields",
            split = ",",
            paramLabel = "FIELD",
            description = "Show these fields only, in verbose, export, cat and journalctl's JSON.")
    List<String> fields = new ArrayList<>();

    @Option(
            names = {"-q", "--quiet"},
            description = "Leave out the lines that mark boots, and warnings about hidden files.")
    boolean quiet;

    @Option(names = "--no-pager", description = "Use no pager on a terminal.")
    boolean noPager;

    private boolean shortened;

    @Option(names = "--no-full", description = "Shorten messages to the width of the terminal.")
    void shorten(boolean given) {
        shortened |= given;
    }

    @Option(
            names = {"-l", "--full"},
            description = "Do not, which is the default.")
    void lengthen(boolean given) {
        shortened &= !given;
    }

    /** journalctl's names for its formats. */
    static List<String> formats() {
        List<String> names = new ArrayList<>();
        for (JournalPrinter.Format format : JournalPrinter.Format.values()) {
            names.add(format.name().toLowerCase(Locale.ROOT).replace('_', '-'));
        }
        return names;
    }

    /** Whether a format is made of syslog lines. */
    static boolean isShort(String format) {
        return format.startsWith("short") || format.equals("with-unit");
    }

    JournalPrinter printer(String format, @Nullable Pattern grep, Output out) {
        PrintOptions options = PrintOptions.defaults()
                .fields(fields.stream().filter(name -> !name.isEmpty()).toArray(String[]::new));
        options = all ? options.all() : options;
        options = catalog ? options.catalog() : options;
        options = utc ? options.utc() : options;
        options = noHostname ? options.noHostname() : options;
        options = firstLine ? options.firstLine() : options;
        options = shortened ? options.width(Screen.columns()) : options;
        options = Screen.isTerminal() ? options.escaped() : options;
        options = isColored() ? options.colored() : options;
        options = Screen.truth(System.getenv("SYSTEMD_URLIFY")).orElse(isColored()) ? options.linked() : options;
        options = grep == null ? options : options.highlight(grep);
        return new JournalPrinter(
                JournalPrinter.Format.valueOf(format.toUpperCase(Locale.ROOT).replace('-', '_')), options, out);
    }

    String bold(String text) {
        return isColored() ? "\033[0;1;39m" + text + "\033[0m" : text;
    }

    private static boolean isColored() {
        String asked = System.getenv("SYSTEMD_COLORS");
        return "16".equals(asked)
                || "256".equals(asked)
                || Screen.truth(asked).orElse(System.getenv("NO_COLOR") == null && Screen.isWatched());
    }
}
