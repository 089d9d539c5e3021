package dev.spelunk.cli.listing;

import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Counts in stretches of time in a zone. Unless their length is given, they widen as needed to stay few. */
final class Histogram {
    private static final long MINUTE = 60_000;
    private static final long HOUR = 60 * MINUTE;
    private static final long DAY = 24 * HOUR;
    /** In milliseconds. Each is a multiple of the one before, so that counts can be merged. */
    private static final long[] LENGTHS = {
        1,
        10,
        100,
        1000,
        5000,
        15_000,
        MINUTE,
        5 * MINUTE,
        15 * MINUTE,
        HOUR,
        3 * HOUR,
        6 * HOUR,
        DAY,
        7 * DAY,
        28 * DAY,
        364 * DAY
    };
    /** Every zone's offset is a multiple of this, so counts of it in UTC can be merged into local ones. */
    private static final long COMMON = 15 * MINUTE;

    private static final long FIRST_MONDAY = 4 * DAY;
    private static final int FEW = 60;
    private static final int MOST_EMPTY = 10_000;

    private final ZoneId zone;
    private final boolean fixed;
    private TreeMap<Long, Long> counts = new TreeMap<>();
    private long length;

    Histogram(@Nullable Duration given, ZoneId zone) {
        this.zone = zone;
        fixed = given != null;
        length = given != null ? given.toMillis() : LENGTHS[0];
    }

    boolean isEmpty() {
        return counts.isEmpty();
    }

    ZoneId zone() {
        return zone;
    }

    /** The present length of a stretch, in milliseconds. */
    long length() {
        return length;
    }

    /** The start of the stretch that a time lies in. */
    Instant start(Instant time) {
        return Instant.ofEpochMilli(start(time.toEpochMilli()));
    }

    boolean isFinerThanSeconds() {
        return length % 1000 != 0;
    }

    /** Takes a source's own counts. Returns false if it has none. */
    boolean ask(Function<Duration, Optional<SortedMap<Instant, Long>>> source) {
        long grain = fixed
                ? BigInteger.valueOf(length).gcd(BigInteger.valueOf(COMMON)).longValue()
                : COMMON;
        SortedMap<Instant, Long> found = source.apply(Duration.ofMillis(grain)).orElse(null);
        if (found == null) {
            return false;
        }
        // Only the counts show that they span too short a time for this grain.
        for (long finer : new long[] {5000, 100, 1}) {
            if (!fixed
                    && !found.isEmpty()
                    && found.lastKey().toEpochMilli() - found.firstKey().toEpochMilli() + grain < FEW * grain / 3) {
                grain = finer;
                found = source.apply(Duration.ofMillis(grain)).orElseThrow();
            }
        }
        length = fixed ? length : grain;
        found.forEach(this::add);
        return true;
    }

    void add(Instant time, long count) {
        counts.merge(start(time.toEpochMilli()), count, Long::sum);
        while (!fixed && (counts.lastKey() - counts.firstKey()) / length >= FEW) {
            int at = Arrays.binarySearch(LENGTHS, length);
            length = at >= 0 && at + 1 < LENGTHS.length ? LENGTHS[at + 1] : length * 10;
            TreeMap<Long, Long> finer = counts;
            counts = new TreeMap<>();
            finer.forEach((start, each) -> counts.merge(start(start), each, Long::sum));
        }
    }

    /** An hour that comes twice makes two stretches, and a day starts at midnight however long it is. */
    private long start(long millis) {
        long local =
                millis + zone.getRules().getOffset(Instant.ofEpochMilli(millis)).getTotalSeconds() * 1000L;
        long beyond = Math.floorMod(local - FIRST_MONDAY, length);
        return length <= HOUR
                ? millis - beyond
                : LocalDateTime.ofInstant(Instant.ofEpochMilli(local - beyond), ZoneOffset.UTC)
                        .atZone(zone)
                        .toInstant()
                        .toEpochMilli();
    }

    /** The count under the start of each stretch, with the empty ones between unless they are too many. */
    Map<Object, Long> counts() {
        if (!counts.isEmpty() && (counts.lastKey() - counts.firstKey()) / length < MOST_EMPTY) {
            for (long at = counts.firstKey();
                    at < counts.lastKey();
                    at += Math.min(length, Math.max(HOUR, length / 2))) {
                counts.putIfAbsent(start(at), 0L);
            }
        }
        Map<Object, Long> all = new LinkedHashMap<>();
        counts.forEach((start, count) -> all.put(Instant.ofEpochMilli(start), count));
        return all;
    }
}
