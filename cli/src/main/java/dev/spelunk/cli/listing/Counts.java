package dev.spelunk.cli.listing;

import dev.spelunk.cli.UsageException;
import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Row;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What {@code --count-by} makes of rows: one for each value of a field, or for each stretch of a time. */
final class Counts {
    /** The field of a bar, which is shown with no heading. */
    static final String BAR = "";

    private static final String COUNT = "count";
    private static final int BAR_WIDTH = 40;

    final String field;
    private final boolean bucketed;
    private final Map<Object, Long> values = new HashMap<>();
    private final Histogram times;

    /** It is {@code FIELD} or {@code FIELD:LENGTH}. */
    Counts(String spec) {
        int colon = spec.lastIndexOf(':');
        bucketed = colon >= 0;
        field = (bucketed ? spec.substring(0, colon) : spec).strip();
        times = new Histogram(bucketed ? length(spec.substring(colon + 1).strip()) : null);
    }

    private static Duration length(String text) {
        Matcher parts = Pattern.compile("([1-9]\\d{0,5})(ms|s|m|min|h|d|w)").matcher(text);
        if (!parts.matches()) {
            throw new UsageException(
                    "--count-by: '" + text + "' is not a length of time, such as 30s, 15min, 1h, 1d or 1w");
        }
        Duration unit = switch (parts.group(2)) {
            case "ms" -> Duration.ofMillis(1);
            case "s" -> Duration.ofSeconds(1);
            case "h" -> Duration.ofHours(1);
            case "d" -> Duration.ofDays(1);
            case "w" -> Duration.ofDays(7);
            default -> Duration.ofMinutes(1);
        };
        return unit.multipliedBy(Long.parseLong(parts.group(1)));
    }

    /** The fields of the rows that it gives. */
    List<String> names() {
        return List.of(field.equals(COUNT) ? "value" : field, COUNT);
    }

    /** Takes a source's own counts. Returns false if it has none. */
    boolean ask(Counter source) {
        Optional<Map<Bytes, Long>> found = bucketed ? Optional.empty() : source.byValue(field);
        found.ifPresent(all -> all.forEach(
                (value, count) -> values.put(Bytes.textOrBytes(value.toArray(), 0, value.length()), count)));
        return found.isPresent() || times.ask(stretch -> source.byTime(field, stretch));
    }

    /** A row counts once for each distinct value that it has. */
    synchronized void add(Row row) {
        Object value = row.field(field);
        if (value instanceof Collection<?> several) {
            new HashSet<>(several).forEach(this::add);
        } else if (value != null) {
            add(value);
        }
    }

    private void add(Object value) {
        if (value instanceof Instant time) {
            times.add(time, 1);
        } else if (bucketed) {
            throw new UsageException("--count-by: '" + field + "' is not a time, so it takes no length");
        } else {
            values.merge(value, 1L, Long::sum);
        }
    }

    synchronized boolean isEmpty() {
        return values.isEmpty() && times.isEmpty();
    }

    /** The stretches in order, and the values with the greatest count first. */
    synchronized List<Row> rows(String format) {
        List<Map.Entry<Object, Long>> all = new ArrayList<>(values.entrySet());
        all.sort(Map.Entry.<Object, Long>comparingByValue()
                .reversed()
                .thenComparing(each -> Cells.exact(each.getKey())));
        all.addAll(0, times.counts().entrySet());
        long most = all.stream().mapToLong(Map.Entry::getValue).max().orElse(1);
        List<Row> rows = new ArrayList<>();
        for (Map.Entry<Object, Long> each : all) {
            rows.add(new Counted(
                    names(), each.getKey(), each.getValue(), (double) each.getValue() / most, format.equals("html")));
        }
        return rows;
    }

    Layout layout(Layout source, String format) {
        String name = names().getFirst();
        String title = source.title() + " by " + field;
        Layout layout = format.equals("table") || format.equals("html")
                ? Layout.of(title, name, COUNT, BAR)
                : Layout.of(title, name, COUNT);
        return !times.isEmpty() && times.isFinerThanSeconds()
                ? layout.show(name, row -> Cells.exact(row.field(name)))
                : layout;
    }

    /** The bar is a share for a page to draw, or else text. */
    private record Counted(List<String> fieldNames, Object value, long count, double share, boolean drawn)
            implements Row {
        @Override
        public Object field(String name) {
            if (!name.equals(BAR)) {
                return name.equals(COUNT) ? count : value;
            }
            int eighths = (int) Math.ceil(share * BAR_WIDTH * 8);
            return drawn
                    ? share
                    : "█".repeat(eighths / 8)
                            + " ▏▎▍▌▋▊▉".substring(eighths % 8, eighths % 8 + 1).strip();
        }
    }
}
