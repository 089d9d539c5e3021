package dev.spelunk.systemd.internal.journal.direct;

import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Ranges of several files whose clocks agree, put in order by one sort. That is what splitting would come to, and far
 * quicker where the files take turns entry by entry.
 */
final class Sorted {
    private static final int PLACE_BITS = 12;
    static final int MOST = 1 << PLACE_BITS;

    // The time since the first entry, and below it the place in the other arrays.
    private final long[] keys = new long[MOST];
    private final Lane[] lanes = new Lane[MOST];
    private final int[] numbers = new int[MOST];
    private final long[] seqnums = new long[MOST];
    private final int[] series = new int[MOST];
    private final List<Id128> seriesIds = new ArrayList<>();
    private @Nullable Stamp origin;
    private int size;

    void clear() {
        size = 0;
        origin = null;
        seriesIds.clear();
    }

    /** Returns false if the range is not all of the one boot, in the order of its monotonic times. */
    boolean add(Lane lane, int low, int high) {
        Stamp first = origin == null ? lane.entries.stamp(low) : origin;
        origin = first;
        if (!seriesIds.contains(lane.file.series())) {
            seriesIds.add(lane.file.series());
        }
        int ownSeries = seriesIds.indexOf(lane.file.series());
        long before = Long.MIN_VALUE;
        for (int number = low; number < high; number++) {
            long entry = lane.entries.offset(number);
            if (entry <= 0) {
                return false;
            }
            Stamp stamp = lane.file.stamp(entry);
            long since = stamp.monotonic() - first.monotonic();
            if (since <= before
                    || since << PLACE_BITS >> PLACE_BITS != since
                    || !stamp.boot().equals(first.boot())) {
                return false;
            }
            before = since;
            keys[size] = since << PLACE_BITS | size;
            lanes[size] = lane;
            numbers[size] = number;
            series[size] = ownSeries;
            seqnums[size++] = stamp.seqnum();
        }
        return true;
    }

    /** Returns false if two entries have the same time, as copies do, or if their numbers tell another order. */
    boolean sort() {
        Arrays.sort(keys, 0, size);
        long[] latest = new long[seriesIds.size()];
        for (int at = 0; at < size; at++) {
            int place = place(at);
            if ((at > 0 && keys[at] >> PLACE_BITS == keys[at - 1] >> PLACE_BITS)
                    || seqnums[place] <= latest[series[place]]) {
                return false;
            }
            latest[series[place]] = seqnums[place];
        }
        return true;
    }

    int size() {
        return size;
    }

    Lane lane(int at) {
        return lanes[place(at)];
    }

    int number(int at) {
        return numbers[place(at)];
    }

    private int place(int at) {
        return (int) keys[at] & MOST - 1;
    }
}
