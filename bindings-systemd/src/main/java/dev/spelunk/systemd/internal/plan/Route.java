package dev.spelunk.systemd.internal.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.fun.Criterion;
import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.read.Store;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One pass through a journal.
 *
 * @param until the pass ends at the first entry that lies beyond this range in the direction of reading
 * @param keep entries outside this range are passed over, by their timestamps alone
 * @param fields the only fields to copy, or null for all
 */
public record Route(
        boolean backwards,
        Start start,
        TimeRange until,
        TimeRange keep,
        Matches matches,
        @Nullable Set<String> fields) {

    /** Every entry from a start on. */
    public static Route of(boolean backwards) {
        return new Route(backwards, new Start.Edge(), TimeRange.ALL, TimeRange.ALL, Matches.ALL, null);
    }

    public Route startingAt(Start other) {
        return new Route(backwards, other, until, keep, matches, fields);
    }

    public Route stoppingAfter(long micros) {
        TimeRange range = backwards ? new TimeRange(micros, Long.MAX_VALUE) : new TimeRange(0, micros);
        return new Route(backwards, start, range, keep, matches, fields);
    }

    public Route copying(Set<String> only) {
        return new Route(backwards, start, until, keep, matches, only);
    }

    /** The same pass, narrowed by what the journal can do of the conditions. A live one will see later entries too. */
    public Route narrowed(List<Criterion> conditions, Store store, boolean live) {
        Matches found = Matches.of(conditions, live ? null : store::values);
        TimeRange range = TimeRange.of(conditions);
        Set<String> needed = fields == null ? null : new HashSet<>(fields);
        if (needed != null) {
            conditions.forEach(condition -> condition.fields().forEach(name -> needed.add(name.split("\\.", -1)[0])));
        }
        // Learning the clock's order means passing over every timestamp. Only this kind of pass would do that anyway.
        boolean skimsAnyway = !backwards
                && start instanceof Start.Edge
                && range.first() > 0
                && found.clauses().isEmpty();
        if (live || range.isAll() || !store.isClockInOrder(skimsAnyway)) {
            return new Route(backwards, start, until, range, found, needed);
        }
        Start seek = start instanceof Start.Edge
                ? new Start.Time(Math.max(0, backwards ? range.last() : range.first()))
                : start;
        return new Route(backwards, seek, until.within(range), range, found, needed);
    }

    /** Lines for {@code explain()}. */
    public List<String> describe() {
        List<String> lines = new ArrayList<>(matches.describe());
        switch (start) {
            case Start.Edge _ -> {}
            case Start.Cursor(String label, boolean included) ->
                lines.add("seek " + (included ? "to " : "past ") + label);
            case Start.Time(long micros) -> lines.add("seek to " + Calls.instant(micros));
            case Start.Last(long count) -> lines.add("seek to the last " + count + " that pass");
        }
        if (backwards ? until.first() > 0 : until.last() < Long.MAX_VALUE - 1) {
            lines.add("stop after " + Calls.instant(backwards ? until.first() : until.last()));
        }
        if (!keep.isAll()) {
            lines.add("read only entries dated from " + keep);
        }
        return lines.isEmpty() ? List.of("read every entry") : lines;
    }

    public boolean endsAt(long micros) {
        return backwards ? micros < until.first() : micros > until.last();
    }

    public byte @Nullable [][] prefixes() {
        return fields == null
                ? null
                : fields.stream().map(name -> (name + "=").getBytes(UTF_8)).toArray(byte[][]::new);
    }
}
