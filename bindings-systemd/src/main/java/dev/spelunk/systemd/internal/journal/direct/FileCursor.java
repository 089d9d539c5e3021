package dev.spelunk.systemd.internal.journal.direct;

import dev.spelunk.systemd.internal.journal.format.EntryTable;
import dev.spelunk.systemd.internal.journal.format.JournalFile;
import java.util.BitSet;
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
    /** Whether the chosen ones all pass the plan's match, except for the last entry of a file that is online. */
    boolean exact;

    FileCursor(JournalFile file, int start) {
        this.file = file;
        this.entries = file.entries();
        this.end = entries.count();
        this.start = Math.min(start, end);
        this.from = this.start;
        this.to = end;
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
