package dev.spelunk.cli.systemd;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.UsageException;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Listing;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.JournalEntry;
import dev.spelunk.systemd.JournalPrinter;
import dev.spelunk.systemd.JournalQuery;
import java.time.ZoneId;
import java.util.List;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "journal",
        description = {
            "Read the journal, with journalctl's everyday flags.",
            "Fields: the journal's own, such as MESSAGE and _PID, and time. Further formats: short (the default), cat and export."
        },
        footer = {
            "  spelunk journal -u ssh -p warning -S '2 days ago'",
            "  spelunk journal -f -w \"_UID >= 1000 and MESSAGE contains 'denied'\"",
            "  spelunk journal -b --fields time,unit=_SYSTEMD_UNIT,MESSAGE -o csv",
            "  spelunk journal -D /mnt/var/log/journal --cursor-file seen -o json"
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
    JournalSummary summary = new JournalSummary();

    @Option(
            names = {"-q", "--quiet"},
            description = "Leave out the lines that mark boots, and warnings about hidden files.")
    boolean quiet;

    @Option(
            names = {"--no-pager", "-a", "--all"},
            description = "Accepted and ignored: there is no pager, and no value is cut short.")
    boolean ignored;

    @Mixin
    Listing listing = new Listing();

    /** Loads what reading needs, while the flags are parsed. It makes no native call, so there is none to link. */
    public static void warmUp() {
        var _ = ZoneId.systemDefault().getRules();
        var _ = Query.of(Seq.<Row>of()).where("A in ?", List.of("a")).count();
    }

    /** Otherwise {@code --sort -time} would be read as {@code -t ime}. */
    @CommandLine.Spec
    void takeValuesThatLookLikeFlags(CommandLine.Model.CommandSpec command) {
        command.parser().allowOptionsAsOptionParameters(true);
    }

    @Override
    protected void run(Output out) {
        String format = listing.format(listing.columns().isEmpty() ? "short" : "table", "short", "cat", "export");
        if (!listing.columns().isEmpty() && Set.of("short", "cat", "export").contains(format)) {
            throw new UsageException("--fields does not go with -o " + format);
        }
        range.check(listing.isSorted());
        try (Journal journal = place.open(out, quiet)) {
            journal.onWarning(warning -> out.warn(warning.getMessage()));
            if (!summary.print(journal, listing, quiet, out)) {
                JournalQuery query = filter.apply(range.of(journal, filter.greps()), journal, place);
                if (!listing.explained(query, out)) {
                    print((JournalQuery) listing.narrow(query), format, out);
                }
            }
        }
    }

    private void print(JournalQuery query, String format, Output out) {
        JournalPrinter.Format own = switch (format) {
            case "short" -> JournalPrinter.Format.SHORT;
            case "cat" -> JournalPrinter.Format.CAT;
            case "export" -> JournalPrinter.Format.EXPORT;
            case "json" -> listing.columns().isEmpty() ? JournalPrinter.Format.JSON : null;
            default -> null;
        };
        boolean marks = own == JournalPrinter.Format.SHORT && !quiet;
        Transcript transcript = new Transcript(own, marks, range.cursorFile(), out);
        if (range.follow && own != null) {
            transcript.settleOnExit();
        }
        try {
            Seq<JournalEntry> entries = listing.arrange(range.read(query, transcript::settle), List.of());
            if (own != null) {
                entries.forEach(transcript::add);
            } else {
                listing.print(entries.tap(transcript::add), format, range.follow ? LAYOUT.live() : LAYOUT, out);
            }
        } finally {
            transcript.settle();
        }
        if (transcript.isEmpty() && marks) {
            out.println("-- No entries --");
        }
        if (transcript.isEmpty() && filter.greps()) {
            out.fail("no message matches the pattern");
        }
    }
}
