package dev.spelunk.systemd.internal.journal.direct;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Bytes;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.format.Index;
import dev.spelunk.systemd.internal.journal.format.JournalFile;
import dev.spelunk.systemd.internal.journal.format.Values;
import dev.spelunk.systemd.internal.journal.source.Counts;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Counts entries from their files' own counts and lists, and leaves in the cursors those that have to be read. */
record Counting(List<FileCursor> cursors, Order order, IndexSearch search, Counts counts) {
    /** Up to this share of a file, reading the chosen entries is quicker than going through the lists of all values. */
    private static final int SPARSE = 256;

    void run() {
        cursors.forEach(search);
        if (mayShareEntries()) {
            dropCopies();
        }
        if (counts instanceof Counts.ByTime) {
            Cores.forEach(cursors, this::count);
        } else {
            cursors.forEach(this::count);
        }
    }

    private void count(FileCursor cursor) {
        BitSet sure = new BitSet();
        sure.set(cursor.from, Math.max(cursor.from, cursor.to));
        if (cursor.chosen != null) {
            sure.and(cursor.chosen);
        }
        if (cursor.isRewrite(0)) {
            sure.clear(0);
        }
        if (cursor.exact && !cursor.file.isDamaged() && add(cursor, sure)) {
            cursor.chosen = new BitSet();
        }
    }

    private boolean add(FileCursor cursor, BitSet sure) {
        if (counts instanceof Counts.ByTime all) {
            Counts.ByTime times = all.blank();
            for (int at = sure.nextSetBit(0); at >= 0; at = sure.nextSetBit(at + 1)) {
                long entry = cursor.entries.offset(at);
                if (entry > 0) {
                    times.add(cursor.file.realtime(entry));
                }
            }
            JournalFile.raiseFaults();
            all.addAll(times);
            return true;
        }
        int chosen = sure.cardinality();
        if (chosen <= cursor.end / SPARSE) {
            return false;
        }
        return counts instanceof Counts.Without without
                ? addWithout(cursor, sure, without)
                : addValues(cursor, sure, chosen == cursor.end && !cursor.file.hasNews(), (Counts.ByValue) counts);
    }

    private static boolean addWithout(FileCursor cursor, BitSet sure, Counts.Without counts) {
        Index index = cursor.file.index();
        Values values = index.values(counts.field());
        BitSet having = new BitSet(cursor.end);
        while (values.next()) {
            if (!index.entries(values.data(), having::set)) {
                return false;
            }
        }
        if (values.isComplete()) {
            sure.andNot(having);
            counts.count().addAndGet(sure.cardinality());
        }
        return values.isComplete();
    }

    private static boolean addValues(FileCursor cursor, BitSet sure, boolean all, Counts.ByValue counts) {
        Map<Bytes, Long> found = new HashMap<>();
        Index index = cursor.file.index();
        Values values = index.values(counts.field());
        while (values.next()) {
            long[] count = {all ? index.count(values.data()) : 0};
            if (!all && !index.entries(values.data(), number -> count[0] += sure.get(number) ? 1 : 0)) {
                return false;
            } else if (count[0] != 0) {
                Field field = values.field();
                if (field == null || !field.isCalled(counts.field()) || count[0] < 0 || count[0] > cursor.end) {
                    return false;
                }
                found.put(field.bytes(), count[0]);
            }
        }
        // A writer may have come back to the file meanwhile.
        boolean sound = values.isComplete() && !(all && cursor.file.hasNews());
        if (sound) {
            found.forEach(counts::add);
        }
        return sound;
    }

    /** Whether two files overlap within a boot, and are not just the system's and a user's share of one sequence number id. */
    private boolean mayShareEntries() {
        Map<Id128, List<BootSpan>> boots = new HashMap<>();
        for (FileCursor cursor : cursors) {
            for (BootSpan span : BootSpan.all(cursor.file)) {
                boots.computeIfAbsent(span.boot(), _ -> new ArrayList<>()).add(span);
            }
        }
        for (List<BootSpan> spans : boots.values()) {
            spans.sort(Comparator.comparingLong(span -> monotonic(span, span.first())));
            for (int i = 0; i < spans.size(); i++) {
                BootSpan a = spans.get(i);
                for (int j = i + 1;
                        j < spans.size() && monotonic(spans.get(j), spans.get(j).first()) <= monotonic(a, a.last());
                        j++) {
                    JournalFile b = spans.get(j).file();
                    if (!a.file().seqnumId().equals(b.seqnumId())
                            || a.file().id().equals(b.id())) {
                        return true;
                    }
                }
            }
        }
        return false;
    }

    private static long monotonic(BootSpan span, int number) {
        return span.file().entries().stamp(number).monotonic();
    }

    private void dropCopies() {
        Map<FileCursor, BitSet> kept = new HashMap<>();
        cursors.forEach(cursor -> kept.put(cursor, new BitSet()));
        for (Merge merge = new Merge(cursors, order, false, search); merge.next(); ) {
            requireNonNull(kept.get(merge.cursor())).set(merge.number(), !merge.isCopy());
        }
        kept.forEach((cursor, entries) -> cursor.chosen = entries);
    }
}
