package dev.spelunk.systemd.internal.journal.direct;

import static java.util.Objects.requireNonNull;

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
    private final FileCursor[] cursors = new FileCursor[MOST];
    private final int[] numbers = new int[MOST];
    private final long[] seqnums = new long[MOST];
    private final long[] dates = new long[MOST];
    private final int[] seqnumId = new int[MOST];
    private final List<Id128> seqnumIds = new ArrayList<>();
    private @Nullable Stamp origin;
    private int size;

    void clear() {
        size = 0;
        origin = null;
        seqnumIds.clear();
    }

    /** Returns false if the range is not all of the one boot, in the order of its monotonic times. */
    boolean add(FileCursor cursor, int low, int high) {
        Stamp first = origin == null ? cursor.entries.stamp(low) : origin;
        origin = first;
        if (!seqnumIds.contains(cursor.file.seqnumId())) {
            seqnumIds.add(cursor.file.seqnumId());
        }
        int ownSeqnumId = seqnumIds.indexOf(cursor.file.seqnumId());
        long before = Long.MIN_VALUE;
        for (int number = low; number < high; number++) {
            long entry = cursor.entries.offset(number);
            if (entry <= 0 || cursor.file.isCopyOfText()) {
                return false;
            }
            Stamp stamp = cursor.file.stamp(entry);
            long since = stamp.monotonic() - first.monotonic();
            if (since <= before
                    || since << PLACE_BITS >> PLACE_BITS != since
                    || !stamp.boot().equals(first.boot())) {
                return false;
            }
            before = since;
            keys[size] = since << PLACE_BITS | size;
            cursors[size] = cursor;
            numbers[size] = number;
            seqnumId[size] = ownSeqnumId;
            dates[size] = stamp.realtime();
            seqnums[size++] = stamp.seqnum();
        }
        return true;
    }

    /** Returns false if two entries have the same time, as copies do, or if their numbers or dates decide otherwise. */
    boolean sort(Order order) {
        Arrays.sort(keys, 0, size);
        long[] latest = new long[seqnumIds.size()];
        boolean datesAgree = true;
        for (int at = 0; at < size; at++) {
            int place = place(at);
            if ((at > 0 && keys[at] >> PLACE_BITS == keys[at - 1] >> PLACE_BITS)
                    || seqnums[place] <= latest[seqnumId[place]]) {
                return false;
            }
            latest[seqnumId[place]] = seqnums[place];
            datesAgree &= at == 0 || dates[place(at - 1)] <= dates[place];
        }
        return datesAgree
                || latest.length == 1
                || !order.isRewound(requireNonNull(origin).boot());
    }

    int size() {
        return size;
    }

    FileCursor cursor(int at) {
        return cursors[place(at)];
    }

    int number(int at) {
        return numbers[place(at)];
    }

    private int place(int at) {
        return (int) keys[at] & MOST - 1;
    }
}
