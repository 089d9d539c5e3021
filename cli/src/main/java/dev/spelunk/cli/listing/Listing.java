package dev.spelunk.cli.listing;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Style;
import dev.spelunk.cli.UsageException;
import dev.spelunk.fun.ExpressionException;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The flags of every listing, as a mixin. Most commands just call {@link #print}; one with formats of its own calls
 * {@link #explained}, {@link #rows} and {@link #printer} itself.
 */
public final class Listing {
    public static final List<String> FORMATS = List.of("table", "json", "csv", "tsv", "xml", "html");

    private final FieldCheck fieldCheck = new FieldCheck();

    @Option(
            names = {"-w", "--where"},
            paramLabel = "EXPR",
            description = "Keep the rows that pass, as in \"name like '*.log' and size > 1000\". May be repeated.")
    List<String> wheres = new ArrayList<>();

    @Option(names = "--where-file", paramLabel = "FILE", description = "Read such an expression from a file.")
    List<Path> whereFiles = new ArrayList<>();

    @Option(names = "--fields", split = ",", paramLabel = "[ALIAS=]FIELD", description = "Show these fields only.")
    List<String> fields = new ArrayList<>();

    @Option(
            names = "--sort",
            parameterConsumer = SortKeys.class,
            paramLabel = "[-]FIELD[,...]",
            description = "Sort by a field; a minus sign puts the greatest first.")
    List<String> sort = new ArrayList<>();

    @Option(names = "--limit", paramLabel = "N", description = "Stop after N rows.")
    long limit = Long.MAX_VALUE;

    @Option(
            names = "--count-by",
            paramLabel = "FIELD[:LENGTH][,...]",
            description = "Count the rows by the values of fields; or by stretches of a time, as in time or time:1h.")
    @Nullable
    String countBy;

    @Option(names = "--explain", description = "Say how the query would run, instead of running it.")
    boolean explain;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FORMAT",
            description = "table, json (an object a line), csv, tsv, xml or html.")
    @Nullable
    String format;

    @Option(names = "--no-header", description = "Leave out the heading of a table, csv or tsv.")
    boolean noHeader;

    private @Nullable ZoneId zone;
    private @Nullable Summary summary;

    /** Has tables, pages and histograms give their times in UTC. */
    public void inUtc() {
        zone = ZoneOffset.UTC;
    }

    public boolean hasHeader() {
        return !noHeader;
    }

    /** Whether {@code --count-by} names just this field. */
    public boolean countsBy(String field) {
        return field.equals(countBy);
    }

    /** Has {@code --count-by} give a command's own summary, and not plain counts. */
    public void summarizeBy(Summary own) {
        summary = own;
    }

    private Counts counts() {
        return new Counts(requireNonNull(countBy), zone == null ? ZoneId.systemDefault() : zone);
    }

    /** Narrows, sorts and prints a source, or its counts. */
    public <T extends Row> void print(Query<T> source, Layout layout, Output out) {
        String chosen = format("table");
        if (explained(source, out)) {
            return;
        } else if (isCounting()) {
            count(narrow(source), null, layout, out);
            return;
        }
        if (layout.isLive() && !sort.isEmpty()) {
            throw new UsageException("--sort cannot be used on a listing that never ends");
        }
        print(rows(source), chosen, layout, out);
    }

    /** Whether {@code --count-by} was given, which {@link #rows} cannot serve. */
    public boolean isCounting() {
        return countBy != null;
    }

    /** Prints the counts of rows that are narrowed already; by their counter, if they have one that can tell. */
    public void count(Seq<? extends Row> rows, @Nullable Counter counter, Layout layout, Output out) {
        String chosen = format("table");
        Summary counts = summary == null ? counts() : summary;
        AtomicBoolean due = new AtomicBoolean(true);
        Runnable show = () -> {
            synchronized (due) {
                if (due.getAndSet(false)) {
                    print(
                            arrange(Seq.from(counts.rows(chosen)), List.of()),
                            chosen,
                            counts.layout(layout, chosen),
                            out);
                    out.flush();
                }
            }
        };
        if (layout.isLive()) {
            Output.onExit(show);
        }
        try {
            if (counter == null || !counts.ask(counter)) {
                fieldCheck.watching(rows).forEach(counts::add);
            }
            counts.unseenFields().forEach(field -> fieldCheck.reportMissing("--count-by", field));
        } catch (RuntimeException failure) {
            // What came before the failure is shown, as rows would have been.
            due.set(!counts.rows(chosen).isEmpty());
            throw failure;
        } finally {
            show.run();
        }
    }

    /** Prints rows that are narrowed and sorted already, in one of the shared formats. */
    public void print(Seq<? extends Row> rows, String chosen, Layout layout, Output out) {
        try (Document document = new Document(printer(chosen, layout.in(zone), out), layout.isLive(), out)) {
            rows.forEach(document::add);
            document.complete();
        }
    }

    /** The format that was asked for: a shared one, or one of the command's own, of which the first is the default. */
    public String format(String usual, String... others) {
        Set<String> known = new LinkedHashSet<>(FORMATS);
        known.add(usual);
        known.addAll(List.of(others));
        String chosen = requireNonNullElse(format, usual);
        if (!known.contains(chosen)) {
            throw new UsageException(
                    "unknown output format '" + chosen + "'; the formats are " + String.join(", ", known));
        }
        return chosen;
    }

    /** Prints the plan and returns true, if that is what was asked for. */
    public boolean explained(Query<?> source, Output out) {
        if (explain) {
            narrow(source).explain().lines().forEach(line -> out.println(Style.visible(line)));
        }
        return explain;
    }

    /** The rows that pass, sorted and limited. With a limit, sorting holds no more than that many. */
    public <T extends Row> Seq<T> rows(Query<T> source) {
        if (isCounting()) {
            throw new UsageException("--count-by does not go with this form of output");
        }
        return arrange(narrow(source), source.fixedFields());
    }

    /** Sorts and limits rows that are narrowed already. Pass no fixed fields if rows may have any. */
    public <T extends Row> Seq<T> arrange(Seq<T> passing, List<String> fixedFields) {
        Seq<T> rows = fieldCheck.watching(passing);
        return sort.isEmpty() ? rows.take(limit) : new Order(sort, fixedFields.isEmpty()).sort(rows, limit);
    }

    /**
     * Runs a listing of rows that may have any field, and then warns of each field that a flag named and no row has.
     *
     * @param allRows the whole source, which can be read again
     * @param namesInUse the names to suggest instead
     */
    public void checkingFields(Query<?> allRows, Supplier<? extends Collection<String>> namesInUse, Runnable listing) {
        fieldCheck.lookIn(allRows, namesInUse);
        listing.run();
        if (!explain) {
            fieldCheck.reportUnseen();
        }
    }

    /** The source under {@code --where} alone. It also checks every flag against the source's fields. */
    public <T extends Row> Query<T> narrow(Query<T> source) {
        if (limit < 0) {
            throw new UsageException("--limit cannot be negative");
        }
        Counts counts = countBy == null ? null : counts();
        if (counts != null) {
            counts.fields().forEach(field -> checkField("--count-by", field, source));
        }
        Query<?> shown =
                counts == null ? source : Query.of(Seq.<Row>of(), (summary == null ? counts : summary).names());
        columns().forEach(column -> checkField("--fields", column.field(), shown));
        sort.forEach(key -> checkField("--sort", Order.field(key), shown));
        Query<T> query = source;
        for (String where : wheres) {
            query = narrow(query, "--where", where);
        }
        for (Path file : whereFiles) {
            query = narrow(query, file.toString(), TextFile.read(file));
        }
        return query;
    }

    private <T extends Row> Query<T> narrow(Query<T> query, String origin, String expression) {
        Query<T> narrowed = where(query, origin, expression);
        if (query.fixedFields().isEmpty() && narrowed.warnings().equals(query.warnings())) {
            fieldCheck.expect(origin, expression, query);
        }
        return narrowed;
    }

    /** Narrows by an expression that the user gave, in which a mistake is wrong usage. */
    public static <T extends Row> Query<T> where(Query<T> query, String origin, String expression) {
        try {
            Query<T> narrowed = query.where(expression);
            FieldCheck.reportWarnings(origin, query, narrowed);
            return narrowed;
        } catch (ExpressionException e) {
            throw new UsageException(origin + ": " + e.getMessage());
        }
    }

    /** What {@code --fields} chose; empty without it. */
    public List<Column> columns() {
        return Column.parse(fields);
    }

    /** Whether there is any {@code --where}. */
    public boolean narrows() {
        return !wheres.isEmpty() || !whereFiles.isEmpty();
    }

    public long limit() {
        return limit;
    }

    /** Whether {@code --sort} was given. */
    public boolean isSorted() {
        return !sort.isEmpty();
    }

    private Printer printer(String chosen, Layout layout, Output out) {
        List<Column> asked = columns();
        List<Column> shown = asked.isEmpty()
                ? layout.columns().stream()
                        .map(field -> new Column(field, field))
                        .toList()
                : asked;
        return switch (chosen) {
            case "json" -> new JsonPrinter(asked, out);
            case "xml" -> new XmlPrinter(asked, out);
            case "csv" -> new CsvPrinter(shown, !noHeader, out);
            case "tsv" -> new TsvPrinter(shown, !noHeader, out);
            case "html" -> new HtmlPrinter(shown, layout, out);
            default -> new TablePrinter(shown, layout, !noHeader, out);
        };
    }

    private void checkField(String flag, String field, Query<?> source) {
        List<String> known = source.fixedFields();
        if (field.isEmpty() || (!known.isEmpty() && !known.contains(field))) {
            throw new UsageException(flag + ": unknown field '" + field + "'"
                    + (known.isEmpty() ? "" : "; the fields are " + String.join(", ", known)));
        }
        fieldCheck.check(flag, field, source);
    }
}
