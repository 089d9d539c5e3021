package dev.spelunk.systemd.internal.journal.source;

import dev.spelunk.fun.Bytes;
import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Counts of entries: for each value of a field, or for each stretch of time. */
public sealed interface Counts {
    void add(RawEntry entry);

    record ByValue(String field, Map<Bytes, Long> counts) implements Counts {
        public void add(Bytes value, long entries) {
            counts.merge(value, entries, Long::sum);
        }

        @Override
        public void add(RawEntry entry) {
            Set<Bytes> values = new HashSet<>();
            for (int at = entry.find(field, 0); at >= 0; at = entry.find(field, at + 1)) {
                values.add(entry.fields()[at].bytes());
            }
            values.forEach(value -> add(value, 1));
        }
    }

    /** The entries that lack a field. */
    record Without(String field, AtomicLong count) implements Counts {
        @Override
        public void add(RawEntry entry) {
            count.addAndGet(entry.first(field) == null ? 1 : 0);
        }
    }

    /** Stretches of {@code length} microseconds, one of which starts at {@code origin}. */
    final class ByTime implements Counts {
        private final long origin;
        private final long length;
        private final SortedMap<Long, long[]> counts = new TreeMap<>();
        private long start;
        private long @Nullable [] current;

        public ByTime(long origin, long length) {
            this.origin = origin;
            this.length = length;
        }

        /** Another with the same stretches, and no counts. */
        public ByTime blank() {
            return new ByTime(origin, length);
        }

        public synchronized void addAll(ByTime other) {
            other.counts.forEach((stretch, count) -> counts.computeIfAbsent(stretch, _ -> new long[1])[0] += count[0]);
        }

        public void add(long micros) {
            if (current == null || micros < start || micros - start >= length) {
                start = micros - Math.floorMod(micros - origin, length);
                current = counts.computeIfAbsent(start, _ -> new long[1]);
            }
            current[0]++;
        }

        @Override
        public void add(RawEntry entry) {
            add(entry.stamp().realtime());
        }

        /** The count of each stretch that has entries, under its start. */
        public SortedMap<Instant, Long> counts() {
            SortedMap<Instant, Long> all = new TreeMap<>();
            counts.forEach((micros, count) -> all.put(Calls.instant(micros), count[0]));
            return Collections.unmodifiableSortedMap(all);
        }
    }
}
