package dev.spelunk.systemd.internal.journal.direct;

import dev.spelunk.systemd.internal.journal.entry.Stamp;
import dev.spelunk.systemd.internal.journal.format.EntryTable;
import dev.spelunk.systemd.internal.journal.format.JournalFile;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One file in one pass: the entries that are ordered with those of the others, and which of them are wanted. */
final class FileCursor {
    final JournalFile file;
    final EntryTable entries;
    /** The entries from this number up to {@link #end} take part in the order. */
    final int start;

    final int end;
    /** The entries from this number up to {@link #to} are yet to be given. */
    int from;

    int to;
    /** Whether {@link #chosen} is known. */
    boolean decided;
    /** The entries that may pass; null for all. */
    @Nullable
    BitSet chosen;
    /** Whether the chosen ones all pass the plan's match. */
    boolean exact;

    /** If this file starts with an entry that was written again, the file that ends with the first attempt. */
    @Nullable
    FileCursor firstAttempt;

    FileCursor(JournalFile file, int start) {
        this.file = file;
        this.entries = file.entries();
        this.end = entries.count();
        this.start = Math.min(start, end);
        this.from = this.start;
        this.to = end;
    }

    /**
     * When a file fills up while an entry is being linked, journald writes that entry again as the first of the next file.
     * The first attempt counts, since a follower may have given it already.
     */
    static void findRewrites(List<FileCursor> cursors) {
        Map<Long, FileCursor> byLastDate = new HashMap<>();
        for (FileCursor cursor : cursors) {
            FileCursor rival = cursor.end == 0
                    ? null
                    : byLastDate.putIfAbsent(cursor.lastStamp().realtime(), cursor);
            if (rival != null && Stamp.compare(cursor.lastStamp(), rival.lastStamp()) < 0) {
                byLastDate.put(cursor.lastStamp().realtime(), cursor);
            }
        }
        for (FileCursor cursor : cursors) {
            FileCursor before = cursor.start > 0 || cursor.end == 0
                    ? null
                    : byLastDate.get(cursor.entries.stamp(0).realtime());
            if (before != null && before.isRepeatedBy(cursor.entries.stamp(0))) {
                cursor.firstAttempt = before;
            }
        }
    }

    private Stamp lastStamp() {
        return entries.stamp(end - 1);
    }

    private boolean isRepeatedBy(Stamp next) {
        Stamp last = lastStamp();
        return last.isSimultaneous(next)
                && last.hash() == next.hash()
                && last.isNumberedWith(next)
                && Stamp.compare(last, next) < 0
                && file.index().isLastEntryHalfLinked();
    }

    /** Whether an entry only repeats the last one of another file. */
    boolean isRewrite(int number) {
        return number == 0 && firstAttempt != null;
    }

    /** The first entry from {@code low} up to {@code high} that is wanted, as far as is known; else -1. */
    int first(int low, int high) {
        int at = Math.max(low, from);
        at = chosen == null ? at : chosen.nextSetBit(at);
        return at < Math.min(high, to) ? at : -1;
    }

    /** As {@link #first}, from the other end. */
    int last(int low, int high) {
        int at = Math.min(high, to) - 1;
        at = chosen == null ? at : chosen.previousSetBit(at);
        return at >= Math.max(low, from) ? at : -1;
    }

    boolean hasMore() {
        return first(from, to) >= 0;
    }
}
