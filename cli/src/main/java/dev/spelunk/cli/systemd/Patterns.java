package dev.spelunk.cli.systemd;

import dev.spelunk.cli.Style;
import dev.spelunk.cli.listing.Counter;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Summary;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.systemd.JournalEntry;
import dev.spelunk.systemd.PatternCount;
import java.util.List;
import java.util.stream.Collector;
import org.jspecify.annotations.Nullable;

/** What {@code --count-by pattern} shows: with each count, the first and the last time and an example. */
final class Patterns<A> implements Summary {
    static final String FIELD = "pattern";

    private static final int WIDEST = 100;
    private static final RowFields<PatternCount> FIELDS = new RowFields<PatternCount>()
            .with(RowField.number("count"), PatternCount::count)
            .with(RowField.time("first"), PatternCount::first)
            .with(RowField.time("last"), PatternCount::last)
            .with(RowField.text(FIELD), PatternCount::pattern)
            .with(RowField.text("example"), PatternCount::example);

    private final Collector<JournalEntry, A, List<PatternCount>> collector;
    private final A added;

    Patterns(Collector<JournalEntry, A, List<PatternCount>> collector) {
        this.collector = collector;
        this.added = collector.supplier().get();
    }

    @Override
    public List<String> names() {
        return List.of("count", "first", "last", FIELD, "example");
    }

    /** No index knows the patterns. */
    @Override
    public boolean ask(Counter source) {
        return false;
    }

    @Override
    public synchronized void add(Row row) {
        collector.accumulator().accept(added, (JournalEntry) row);
    }

    @Override
    public List<String> unseenFields() {
        return List.of();
    }

    @Override
    public synchronized List<Row> rows(String format) {
        return collector.finisher().apply(added).stream().map(FIELDS::row).toList();
    }

    @Override
    public Layout layout(Layout source, String format) {
        return Layout.of(source.title() + " by pattern", names().toArray(String[]::new))
                .show(FIELD, row -> shortened(row.field(FIELD)))
                .show("example", row -> shortened(row.field("example")));
    }

    /** A table stays aligned with cells of this width. The other formats have the whole text. */
    private static String shortened(@Nullable Object value) {
        String text = Style.visible(String.valueOf(value));
        return text.isEmpty()
                ? "(none)"
                : text.codePointCount(0, text.length()) <= WIDEST
                        ? text
                        : text.substring(0, text.offsetByCodePoints(0, WIDEST - 3)) + "...";
    }
}
