package dev.spelunk.cli.listing;

import dev.spelunk.cli.UsageException;
import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Row;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Counts rows by the values of some fields, or by stretches of a time. A row that lacks a field counts under null. */
final class Counts implements Summary {
    /** The field of a bar, which is shown with no heading. */
    static final String BAR = "";

    private static final String COUNT = "count";
    private static final int BAR_WIDTH = 40;

    /** A field to count by. Only one that holds times uses its histogram. */
    private record Key(String field, boolean needsTime, Histogram times) {
        /** The distinct values of a row, with the start of its stretch for a time. */
        Set<@Nullable Object> values(Row row) {
            Object value = row.field(field);
            Set<@Nullable Object> values = new HashSet<>();
            for (Object each : value instanceof Collection<?> several ? several : Collections.singleton(value)) {
                if (each instanceof Instant time) {
                    times.add(time, 1);
                } else if (needsTime && each != null) {
                    throw new UsageException("--count-by: '" + field + "' is not a time, so it takes no length");
                }
                values.add(stretch(each));
            }
            return values.isEmpty() ? Collections.singleton(null) : values;
        }

        @Nullable
        Object stretch(@Nullable Object value) {
            return value instanceof Instant time ? times.start(time) : value;
        }
    }

    private final List<Key> keys = new ArrayList<>();
    private Map<List<@Nullable Object>, Long> counts = new HashMap<>();

    /** Each is {@code FIELD} or {@code FIELD:LENGTH}, with commas between them. */
    Counts(String specs, ZoneId zone) {
        for (String spec : specs.split(",", -1)) {
            int colon = spec.lastIndexOf(':');
            String field = (colon >= 0 ? spec.substring(0, colon) : spec).strip();
            if (fields().contains(field)) {
                throw new UsageException("--count-by: '" + field + "' is given twice");
            }
            keys.add(new Key(
                    field,
                    colon >= 0,
                    new Histogram(colon >= 0 ? length(spec.substring(colon + 1).strip()) : null, zone)));
        }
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

    List<String> fields() {
        return keys.stream().map(Key::field).toList();
    }

    @Override
    public List<String> names() {
        return Stream.concat(fields().stream().map(field -> field.equals(COUNT) ? "value" : field), Stream.of(COUNT))
                .toList();
    }

    @Override
    public synchronized boolean ask(Counter source) {
        Key key = keys.getFirst();
        if (keys.size() > 1) {
            return false;
        }
        Map<Bytes, Long> found =
                key.needsTime ? null : source.byValue(key.field).orElse(null);
        if (found == null) {
            return key.times.ask(stretch -> source.byTime(key.field, stretch));
        }
        found.forEach((value, count) ->
                counts.put(Collections.singletonList(Bytes.textOrBytes(value.toArray(), 0, value.length())), count));
        long without = source.without(key.field);
        if (without > 0) {
            counts.put(Collections.singletonList(null), without);
        }
        return true;
    }

    /** A row counts once for each combination of the distinct values that it has. */
    @Override
    public synchronized void add(Row row) {
        List<List<@Nullable Object>> combinations = List.of(List.of());
        for (Key key : keys) {
            long length = key.times.length();
            List<List<@Nullable Object>> longer = new ArrayList<>();
            for (Object value : key.values(row)) {
                for (List<@Nullable Object> start : combinations) {
                    longer.add(new ArrayList<>(start));
                    longer.getLast().add(value);
                }
            }
            combinations = longer;
            if (key.times.length() != length) {
                widen();
            }
        }
        combinations.forEach(values -> counts.merge(values, 1L, Long::sum));
    }

    /** Joins the counts of stretches that a histogram has joined. */
    private void widen() {
        Map<List<@Nullable Object>, Long> narrow = counts;
        counts = new HashMap<>();
        narrow.forEach((values, count) -> {
            List<@Nullable Object> wider = new ArrayList<>();
            keys.forEach(key -> wider.add(key.stretch(values.get(wider.size()))));
            counts.merge(wider, count, Long::sum);
        });
    }

    @Override
    public synchronized List<String> unseenFields() {
        return IntStream.range(0, keys.size())
                .filter(at -> keys.get(at).times.isEmpty()
                        && counts.keySet().stream().allMatch(values -> values.get(at) == null))
                .mapToObj(at -> keys.get(at).field)
                .toList();
    }

    /** The stretches of time in order, and within that the greatest count first. */
    @Override
    public synchronized List<Row> rows(String format) {
        Map<List<@Nullable Object>, Long> all = new HashMap<>(counts);
        if (keys.size() == 1) {
            // This brings in the empty stretches.
            keys.getFirst().times.counts().forEach((start, count) -> all.put(List.of(start), count));
        }
        List<String> names = names();
        long most = all.values().stream().mapToLong(count -> count).max().orElse(1);
        List<Counted> rows = new ArrayList<>();
        for (Map.Entry<List<@Nullable Object>, Long> each : all.entrySet()) {
            rows.add(new Counted(
                    names,
                    new ArrayList<@Nullable Object>(each.getKey()),
                    each.getValue(),
                    (double) each.getValue() / most,
                    format.equals("html")));
        }
        rows.sort(Comparator.comparing(Counted::firstTime)
                .thenComparingLong(row -> -row.count)
                .thenComparing(row -> Cells.exact(row.values)));
        return List.copyOf(rows);
    }

    @Override
    public Layout layout(Layout source, String format) {
        List<String> columns = new ArrayList<>(names());
        if (format.equals("table") || format.equals("html")) {
            columns.add(BAR);
        }
        Layout layout =
                Layout.of(source.title() + " by " + String.join(" and ", fields()), columns.toArray(String[]::new));
        for (int at = 0; at < keys.size(); at++) {
            String name = columns.get(at);
            Histogram times = keys.get(at).times;
            layout = layout.show(
                    name,
                    row -> row.field(name) == null
                            ? "(none)"
                            : times.isFinerThanSeconds()
                                    ? Cells.exact(row.field(name))
                                    : Cells.forPeople(row.field(name), times.zone()));
        }
        return layout;
    }

    /** The bar is a share for a page to draw, or else text. */
    private record Counted(
            List<String> fieldNames, List<@Nullable Object> values, long count, double share, boolean drawn)
            implements Row {
        Instant firstTime() {
            for (Object value : values) {
                if (value instanceof Instant time) {
                    return time;
                }
            }
            return Instant.MAX;
        }

        @Override
        public @Nullable Object field(String name) {
            if (!name.equals(BAR)) {
                int at = fieldNames.indexOf(name);
                return name.equals(COUNT) ? Long.valueOf(count) : at < 0 ? null : values.get(at);
            }
            int eighths = (int) Math.ceil(share * BAR_WIDTH * 8);
            return drawn
                    ? share
                    : "█".repeat(eighths / 8)
                            + " ▏▎▍▌▋▊▉".substring(eighths % 8, eighths % 8 + 1).strip();
        }
    }
}
