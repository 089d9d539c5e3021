package dev.spelunk.systemd.internal.journal.direct;

import dev.spelunk.systemd.internal.journal.plan.TimeRange;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The earliest and the latest date in each file that has been skimmed. A header cannot tell: a clock may have jumped. */
public final class DateRanges {
    private static final int MOST = 20_000;

    private final Map<List<Object>, TimeRange> spans = new ConcurrentHashMap<>();

    /** Leaves in {@code chosen} just the entries that are dated within the range. */
    void keepWithin(TimeRange range, FileCursor cursor, BitSet chosen) {
        List<Object> key = List.of(cursor.file.identity(), cursor.file.id(), cursor.end);
        TimeRange span = spans.get(key);
        if (span != null && (span.last() < range.first() || span.first() > range.last())) {
            chosen.clear();
        } else if (span == null || !range.contains(span.first()) || !range.contains(span.last())) {
            boolean whole = chosen.cardinality() == cursor.end;
            long earliest = Long.MAX_VALUE;
            long latest = 0;
            for (int at = chosen.nextSetBit(0); at >= 0; at = chosen.nextSetBit(at + 1)) {
                long entry = Math.abs(cursor.entries.offset(at));
                long time = cursor.file.realtime(entry);
                earliest = Math.min(earliest, time);
                latest = Math.max(latest, time);
                chosen.set(at, range.contains(time));
            }
            if (whole && cursor.file.isIntact()) {
                if (spans.size() >= MOST) {
                    spans.clear();
                }
                spans.put(key, new TimeRange(earliest, latest));
            }
        }
    }
}
