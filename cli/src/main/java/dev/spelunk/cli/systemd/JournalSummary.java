package dev.spelunk.cli.systemd;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Screen;
import dev.spelunk.cli.StrayBytes;
import dev.spelunk.cli.Style;
import dev.spelunk.cli.UsageException;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import dev.spelunk.systemd.Boot;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.JournalPrinter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that ask about the journal as a whole, instead of for entries. */
final class JournalSummary {
    @Option(
            names = {"-F", "--field"},
            paramLabel = "FIELD",
            description = "List a field's distinct values instead.")
    @Nullable
    String field;

    @Option(names = "-N", description = "List the names of the fields in use instead.")
    boolean names;

    @Option(names = "--list-boots", description = "List the boots instead.")
    boolean boots;

    @Option(names = "--disk-usage", description = "Say how much room the files take instead.")
    boolean usage;

    @Option(names = "--list-invocations", description = "List the runs of the unit instead.")
    boolean invocations;

    @Option(names = "--list-namespaces", description = "List the namespaces instead.")
    boolean namespaces;

    @Option(names = "--header", description = "Show the files' headers instead.")
    boolean headers;

    @Option(
            names = "--list-catalog",
            description = "List the catalog's subjects instead, or those of the ids that follow.")
    boolean subjects;

    @Option(names = "--dump-catalog", description = "The same with the whole texts.")
    boolean texts;

    boolean isAsked() {
        return field != null || names || boots || usage || invocations || headers;
    }

    /** Returns false if nothing was asked for that is outside any one journal. */
    boolean printWithoutJournal(
            JournalPlace place, List<Bytes> words, Reading.Form form, JournalLook look, Output out) {
        if (namespaces) {
            List<String> found = place.namespaces();
            if (form.name().startsWith("json")) {
                PlainTable.json(
                        found.stream()
                                .map(name -> Row.of(Map.of("namespace", name)))
                                .toList(),
                        form.name(),
                        out);
            } else if (!found.isEmpty()) {
                PlainTable.text(
                        List.of("NAMESPACE"), found.stream().map(List::of).toList(), look.quiet, out);
            } else if (!look.quiet) {
                out.warn("no namespaces were found");
            }
        } else if ((subjects || texts) && place.isAnotherSystem()) {
            throw new UsageException(
                    "only this system's catalog can be listed: for --root or --machine, use journalctl");
        } else if (subjects || texts) {
            CatalogListing.print(words, texts, out);
        }
        return namespaces || subjects || texts;
    }

    void print(Journal journal, JournalCommand flags, Reading.Form form, Output out) {
        if (field != null) {
            column(field, values(journal, field).take(flags.range.count()), flags, form, out);
        } else if (names) {
            column("name", journal.fieldNames().map(Bytes::of), flags, form, out);
        } else if (boots && flags.place.merge) {
            throw new UsageException("--merge does not go with --list-boots");
        } else if (boots) {
            Spans.print("boot", journal.boots(), flags, form, out);
        } else if (invocations) {
            List<Boot> runs = flags.filter.ofTheUnit(journal, flags.place).invocations().stream()
                    .map(run -> new Boot(run.id(), run.first(), run.last()))
                    .toList();
            Spans.print("invocation", runs, flags, form, out);
        } else {
            JournalPrinter printer = new JournalPrinter(JournalPrinter.Format.SHORT, out);
            if (usage) {
                printer.printDiskUsage(journal);
                printer.flush();
                return;
            }
            String gap = "";
            for (Path file : flags.place.readableFiles(journal)) {
                out.print(gap);
                printer.printHeader(file);
                printer.flush();
                gap = "\n";
            }
        }
    }

    private static Seq<Bytes> values(Journal journal, String field) {
        try {
            return journal.valueBytes(field);
        } catch (IllegalArgumentException e) {
            throw new UsageException("--field: " + e.getMessage());
        }
    }

    private static void column(String name, Seq<Bytes> values, JournalCommand flags, Reading.Form form, Output out) {
        Seq<Row> rows =
                values.map(value -> Row.of(Map.of(name, Bytes.textOrBytes(value.toArray(), 0, value.length()))));
        Query<Row> query = Query.of(rows, List.of(name));
        if (form.listed() || form.name().equals("json")) {
            flags.listing.print(query, Layout.of("Journal", name), out);
        } else if (!flags.listing.explained(query, out)) {
            boolean escaped = Screen.isTerminal() && !flags.look.all;
            flags.listing.rows(query).forEach(row -> {
                Bytes value =
                        row.field(name) instanceof Bytes exact ? exact : Bytes.of(String.valueOf(row.field(name)));
                out.write(escaped ? Style.visible(StrayBytes.show(value)).getBytes(UTF_8) : value.toArray());
                out.write('\n');
            });
        }
    }
}
