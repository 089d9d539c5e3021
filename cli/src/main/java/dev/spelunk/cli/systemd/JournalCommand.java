package dev.spelunk.cli.systemd;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.UsageException;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Listing;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.PatternCount;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "journal",
        description = {
            "Read the journal, or a log that was sent as a file or a stream, with journalctl's flags.",
            "Fields: the journal's own, such as MESSAGE and _PID, and time and pattern. Further formats: all of journalctl's, which '-o help' lists."
        },
        footer = {
            "  spelunk journal -u ssh -p warning -S '2 days ago'",
            "  spelunk journal -u web -g panic -B 5",
            "  spelunk journal -p warning --count-by pattern --limit 30",
            "  spelunk journal -p err --count-by _SYSTEMD_UNIT",
            "  spelunk journal -f -w \"_UID >= 1000 and MESSAGE contains 'denied'\"",
            "  spelunk journal -b --fields time,unit=_SYSTEMD_UNIT,MESSAGE -o csv",
            "  ssh host journalctl -f -o export | spelunk journal --file - -p err"
        })
public final class JournalCommand extends Subcommand {
    private static final Layout LAYOUT =
            Layout.of("Journal", "time", "_HOSTNAME", "SYSLOG_IDENTIFIER", "_PID", "PRIORITY", "MESSAGE");

    @Mixin
    JournalPlace place = new JournalPlace();

    @Mixin
    JournalFilter filter = new JournalFilter();

    @Mixin
    JournalRange range = new JournalRange();

    @Mixin
    JournalContext context = new JournalContext();

    @Mixin
    JournalLook look = new JournalLook();

    @Mixin
    JournalSummary summary = new JournalSummary();

    @Mixin
    Listing listing = new Listing();

    @Option(names = "--version", description = "Show the version.")
    boolean version;

    /** The formats that it has beyond those of every listing. */
    public static List<String> formats() {
        return JournalLook.formats();
    }

    /** As with getopt, a long flag may be cut short, and {@code -time} after {@code --sort} is not {@code -t ime}. */
    @CommandLine.Spec
    void parseAsJournalctlDoes(CommandLine.Model.CommandSpec command) {
        command.parser().allowOptionsAsOptionParameters(true).abbreviatedOptionsAllowed(true);
    }

    @Override
    protected Optional<String> refusal(String word) {
        String flag = word.split("=", 2)[0];
        return switch (flag) {
            case "--vacuum-size",
                    "--vacuum-files",
                    "--vacuum-time",
                    "--rotate",
                    "--flush",
                    "--sync",
                    "--relinquish-var",
                    "--smart-relinquish-var",
                    "--setup-keys",
                    "--force",
                    "--interval",
                    "--update-catalog" ->
                Optional.of(flag + " changes the journal, which spelunk only reads: use journalctl");
            case "--verify", "--verify-key", "--image", "--image-policy", "--new-id128" ->
                Optional.of(flag + " is not supported: use journalctl");
            default -> Optional.empty();
        };
    }

    @Override
    protected void run(Output out) {
        String format = listing.format(
                listing.columns().isEmpty() && !listing.isCounting() ? "short" : "table",
                Stream.concat(formats().stream(), Stream.of("help")).toArray(String[]::new));
        if (version) {
            out.println("spelunk " + JournalCommand.class.getPackage().getImplementationVersion());
        } else if (format.equals("help")) {
            Stream.concat(formats().stream(), Listing.FORMATS.stream())
                    .distinct()
                    .forEach(out::println);
        } else if (!filter.helped(look.quiet, out)) {
            run(format, out);
        }
    }

    private void run(String format, Output out) {
        boolean listed = !listing.columns().isEmpty() || listing.isCounting();
        if (listed && !Listing.FORMATS.contains(format)) {
            throw new UsageException(
                    (listing.isCounting() ? "--count-by" : "--fields") + " does not go with -o " + format);
        }
        range.check(listing.isSorted() && !listing.isCounting(), summary.isAsked());
        filter.check(place, range.atEnd);
        context.check(
                filter.grep != null || listing.narrows(),
                listing.isSorted() || listing.isCounting() || summary.isAsked());
        if (look.utc) {
            listing.inUtc();
        }
        if (listing.countsBy(Patterns.FIELD)) {
            listing.summarizeBy(new Patterns<>(PatternCount.collector()));
        }
        if (!look.noPager && !range.follow && !place.isStream()) {
            out.page(range.atEnd);
        }
        Reading.Form form = new Reading.Form(format, listed || !formats().contains(format));
        if (summary.printWithoutJournal(place, filter.matches, form, look, out)) {
            return;
        }
        try (Journal journal = place.open(out, look.quiet)) {
            if (summary.isAsked()) {
                summary.print(journal, this, form, out);
            } else if (place.isStream()) {
                new Reading(this, journal, form, out).print(LAYOUT);
            } else {
                listing.checkingFields(
                        journal.entries(),
                        () -> journal.fieldNames().toList(),
                        () -> new Reading(this, journal, form, out).print(LAYOUT));
            }
        }
    }
}
