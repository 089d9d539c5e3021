package dev.spelunk.cli.systemd;

import static java.util.Objects.requireNonNull;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import dev.spelunk.systemd.Boot;
import dev.spelunk.systemd.Timestamps;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Lists boots or invocations. Each has an id and two dates. */
final class Spans {
    private Spans() {}

    /** The kind is {@code boot} or {@code invocation}. */
    static void print(String kind, List<Boot> spans, JournalCommand flags, Reading.Form form, Output out) {
        List<String> fields = List.of("index", kind + "_id", "first_entry", "last_entry");
        JournalRange range = flags.range;
        List<Row> rows = new ArrayList<>();
        for (int i = 0; i < spans.size(); i++) {
            Boot span = spans.get(i);
            long index = range.isOldest() ? i + 1L : i + 1L - spans.size();
            List<Object> cells = List.of(index, span.id().toString(), micros(span.first()), micros(span.last()));
            Map<String, Object> row = new LinkedHashMap<>();
            fields.forEach(name -> row.put(name, cells.get(row.size())));
            if (range.isOldest() ? index <= range.count() : -index < range.count()) {
                rows.add(Row.of(row));
            }
        }
        Query<Row> query = Query.of(Seq.from(range.reverse ? rows.reversed() : rows), fields);
        if (rows.isEmpty()) {
            out.fail("the journal has no " + kind);
        } else if (form.listed() || form.name().equals("json")) {
            Layout layout = Layout.of(kind.equals("boot") ? "Boots" : "Invocations", fields.toArray(String[]::new))
                    .show("first_entry", row -> date(row, "first_entry", flags.look.utc))
                    .show("last_entry", row -> date(row, "last_entry", flags.look.utc));
            flags.listing.print(query, layout, out);
        } else if (!flags.listing.explained(query, out)) {
            List<Row> shown = flags.listing.rows(query).toList();
            if (form.name().startsWith("json")) {
                PlainTable.json(shown, form.name(), out);
                return;
            }
            PlainTable.text(
                    List.of("IDX", kind.toUpperCase(Locale.ROOT) + " ID", "FIRST ENTRY", "LAST ENTRY"),
                    shown.stream()
                            .map(row -> List.of(
                                    String.valueOf(row.field("index")),
                                    String.valueOf(row.field(fields.get(1))),
                                    date(row, "first_entry", flags.look.utc),
                                    date(row, "last_entry", flags.look.utc)))
                            .toList(),
                    flags.look.quiet
                            || !flags.listing.hasHeader()
                            || form.name().equals("cat")
                            || form.name().equals("export"),
                    out);
        }
    }

    private static long micros(Instant time) {
        return time.getEpochSecond() * 1_000_000 + time.getNano() / 1000;
    }

    private static String date(Row row, String field, boolean utc) {
        Instant time = Instant.ofEpochSecond((Long) requireNonNull(row.field(field)) / 1_000_000);
        return utc
                ? DateTimeFormatter.ofPattern("EEE uuuu-MM-dd HH:mm:ss 'UTC'", Locale.US)
                        .format(time.atOffset(ZoneOffset.UTC))
                : Timestamps.format(time);
    }
}
