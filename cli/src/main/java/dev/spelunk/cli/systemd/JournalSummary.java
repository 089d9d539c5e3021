package dev.spelunk.cli.systemd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Style;
import dev.spelunk.cli.UsageException;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Listing;
import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import dev.spelunk.systemd.Boot;
import dev.spelunk.systemd.Journal;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that ask about the journal as a whole, instead of for entries. */
final class JournalSummary {
    private static final List<String> BOOT_FIELDS = List.of("index", "boot_id", "first_entry", "last_entry");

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

    /** Returns false if none of these was asked for. */
    boolean print(Journal journal, Listing listing, boolean quiet, Output out) {
        if (field != null) {
            column(field, values(journal, field), listing, out);
        } else if (names) {
            column("name", journal.fieldNames().map(Bytes::of), listing, out);
        } else if (boots) {
            boots(journal.boots(), listing, quiet, out);
        } else if (usage) {
            out.println("The journal files take up " + Style.size(journal.diskUsage()) + ".");
        }
        return field != null || names || boots || usage;
    }

    private static Seq<Bytes> values(Journal journal, String field) {
        try {
            return journal.valueBytes(field);
        } catch (IllegalArgumentException e) {
            throw new UsageException("--field: " + e.getMessage());
        }
    }

    private static void column(String name, Seq<Bytes> values, Listing listing, Output out) {
        Seq<Row> rows =
                values.map(value -> Row.of(Map.of(name, Bytes.textOrBytes(value.toArray(), 0, value.length()))));
        Query<Row> query = Query.of(rows, List.of(name));
        if (!isPlain(listing)) {
            listing.print(query, Layout.of("Journal", name), out);
        } else if (!listing.explained(query, out)) {
            listing.rows(query).forEach(row -> {
                Object value = row.field(name);
                out.write(
                        value instanceof Bytes exact
                                ? exact.toArray()
                                : String.valueOf(value).getBytes(UTF_8));
                out.write('\n');
            });
        }
    }

    private static void boots(List<Boot> boots, Listing listing, boolean quiet, Output out) {
        List<Row> rows = new ArrayList<>();
        for (Boot boot : boots) {
            List<Object> cells = List.of(
                    rows.size() + 1L - boots.size(), boot.id().toString(), micros(boot.first()), micros(boot.last()));
            Map<String, Object> row = new LinkedHashMap<>();
            BOOT_FIELDS.forEach(name -> row.put(name, cells.get(row.size())));
            rows.add(Row.of(row));
        }
        Query<Row> query = Query.of(Seq.from(rows), BOOT_FIELDS);
        if (!isPlain(listing)) {
            Layout layout = Layout.of("Boots", BOOT_FIELDS.toArray(String[]::new))
                    .show("first_entry", row -> date(row, "first_entry"))
                    .show("last_entry", row -> date(row, "last_entry"));
            listing.print(query, layout, out);
        } else if (!listing.explained(query, out) && !rows.isEmpty()) {
            String form = "%3s %-32s %-" + date(rows.getFirst(), "first_entry").length() + "s %s";
            if (!quiet) {
                out.println(form.formatted("IDX", "BOOT ID", "FIRST ENTRY", "LAST ENTRY"));
            }
            listing.rows(query)
                    .forEach(row -> out.println(form.formatted(
                            row.field("index"),
                            row.field("boot_id"),
                            date(row, "first_entry"),
                            date(row, "last_entry"))));
        }
    }

    private static boolean isPlain(Listing listing) {
        return listing.columns().isEmpty() && listing.format("short").equals("short");
    }

    private static long micros(Instant time) {
        return TimeUnit.MICROSECONDS.convert(Duration.ofSeconds(time.getEpochSecond())) + time.getNano() / 1000;
    }

    private static String date(Row row, String field) {
        Instant time = Instant.ofEpochSecond((Long) requireNonNull(row.field(field)) / 1_000_000);
        return DateTimeFormatter.ofPattern("EEE uuuu-MM-dd HH:mm:ss zzz", Locale.US)
                .format(time.atZone(ZoneId.systemDefault()));
    }
}
