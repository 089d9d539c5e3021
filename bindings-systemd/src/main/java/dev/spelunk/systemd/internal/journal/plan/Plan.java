package dev.spelunk.systemd.internal.journal.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.fun.Criterion;
import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.journal.entry.MessagePattern;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One pass through a journal, for any source to follow.
 *
 * @param until the pass ends at the first entry that lies beyond this range in the direction of reading
 * @param keep entries outside this range are passed over, by their timestamps alone
 * @param exact whether {@code keep} and {@code match} say all that the query's conditions do
 * @param fields the only fields to copy, or null for all
 */
public record Plan(
        boolean backwards,
        Start start,
        TimeRange until,
        TimeRange keep,
        Match.AllOf match,
        boolean exact,
        @Nullable Set<String> fields) {

    /** Every entry from a start on. */
    public static Plan of(boolean backwards) {
        return new Plan(backwards, new Start.Edge(), TimeRange.ALL, TimeRange.ALL, Match.of(List.of()), true, null);
    }

    public Plan startingAt(Start other) {
        return new Plan(backwards, other, until, keep, match, exact, fields);
    }

    public Plan stoppingAfter(long micros) {
        return stoppingBeyond(backwards ? new TimeRange(micros, Long.MAX_VALUE) : new TimeRange(0, micros));
    }

    public Plan stoppingBeyond(TimeRange range) {
        return new Plan(backwards, start, range, keep, match, exact, fields);
    }

    public Plan copying(Set<String> only) {
        return new Plan(backwards, start, until, keep, match, exact, only);
    }

    /** The same pass, narrowed by what a journal can do of the conditions. */
    public Plan narrowed(List<Criterion> conditions) {
        Set<String> needed = fields == null ? null : new HashSet<>(fields);
        List<Criterion> untimed = new ArrayList<>();
        for (Criterion condition : conditions) {
            if (needed != null) {
                condition.fields().forEach(name -> needed.add(name.split("\\.", -1)[0]));
            }
            if (!TimeRange.isAllOf(condition)) {
                untimed.add(condition);
            }
        }
        Match.AllOf found = Match.of(untimed);
        return new Plan(backwards, start, until, TimeRange.of(conditions), found, found.isExact(), needed);
    }

    /** Whether a journal file's indexes help with a condition. */
    public static boolean isIndexed(Criterion condition) {
        return !TimeRange.of(List.of(condition)).isAll()
                || !Match.of(List.of(condition)).isAll();
    }

    /** Lines for {@code explain()}, with the match as the source will use it. */
    public List<String> describe(List<Match> used) {
        List<String> lines = new ArrayList<>();
        for (Match part : used) {
            if (!part.isAll()) {
                lines.add("match " + MatchText.of(part));
            }
        }
        switch (start) {
            case Start.Edge _ -> {}
            case Start.AtCursor(String cursor, boolean included) ->
                lines.add("seek " + (included ? "to " : "past ") + cursor);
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

    /** Each field to copy as {@code NAME=}, or null for all. */
    public byte @Nullable [][] prefixes() {
        if (fields == null) {
            return null;
        }
        List<byte[]> prefixes = new ArrayList<>();
        for (String name : fields) {
            prefixes.add(((name.equals(MessagePattern.FIELD) ? "MESSAGE" : name) + "=").getBytes(UTF_8));
        }
        return prefixes.toArray(new byte[0][]);
    }
}
