package dev.spelunk.systemd.internal.journal.direct;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Bytes;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.format.Index;
import dev.spelunk.systemd.internal.journal.format.JournalFile;
import dev.spelunk.systemd.internal.journal.format.Values;
import dev.spelunk.systemd.internal.journal.source.Tally;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Tallies entries from their files' own counts and lists, and leaves in the lanes those that have to be read. */
record Counting(List<Lane> lanes, Order order, Chooser chooser, Tally tally) {
    /** Up to this share of a file, reading the chosen entries is quicker than going through the lists of all values. */
    private static final int SPARSE = 256;

    void run() {
        lanes.forEach(chooser);
        if (mayShareEntries()) {
            dropCopies();
        }
        if (tally instanceof Tally.ByTime) {
            Cores.forEach(lanes, this::count);
        } else {
            lanes.forEach(this::count);
        }
    }

    private void count(Lane lane) {
        BitSet sure = new BitSet();
        sure.set(lane.from, Math.max(lane.from, lane.to));
        if (lane.chosen != null) {
            sure.and(lane.chosen);
        }
        BitSet rest = new BitSet();
        if (lane.file.isOnline()) {
            rest.set(Math.max(0, lane.end - 1), sure.get(Math.max(0, lane.end - 1)));
            sure.andNot(rest);
        }
        if (lane.exact && !lane.file.isDamaged() && add(lane, sure)) {
            lane.chosen = rest;
        }
    }

    private boolean add(Lane lane, BitSet sure) {
        if (tally instanceof Tally.ByTime all) {
            Tally.ByTime times = all.blank();
            for (int at = sure.nextSetBit(0); at >= 0; at = sure.nextSetBit(at + 1)) {
                long entry = lane.entries.offset(at);
                if (entry > 0) {
                    times.add(lane.file.realtime(entry));
                }
            }
            JournalFile.raiseFaults();
            all.addAll(times);
            return true;
        }
        int chosen = sure.cardinality();
        return chosen > lane.end / SPARSE
                && addValues(lane, sure, chosen == lane.end && !lane.file.hasNews(), (Tally.ByValue) tally);
    }

    private static boolean addValues(Lane lane, BitSet sure, boolean all, Tally.ByValue tally) {
        Map<Bytes, Long> counts = new HashMap<>();
        Index index = lane.file.index();
        Values values = index.values(tally.field());
        while (values.next()) {
            long[] count = {all ? index.count(values.data()) : 0};
            if (!all && !index.entries(values.data(), number -> count[0] += sure.get(number) ? 1 : 0)) {
                return false;
            } else if (count[0] != 0) {
                Field field = values.field();
                if (field == null || !field.isCalled(tally.field()) || count[0] < 0 || count[0] > lane.end) {
                    return false;
                }
                counts.put(field.bytes(), count[0]);
            }
        }
        // A writer may have come back to the file meanwhile.
        boolean sound = values.isComplete() && !(all && lane.file.hasNews());
        if (sound) {
            counts.forEach(tally::add);
        }
        return sound;
    }

    /** Whether two files overlap within a boot, and are not just the system's and a user's share of one series. */
    private boolean mayShareEntries() {
        Map<Id128, List<BootSpan>> boots = new HashMap<>();
        for (Lane lane : lanes) {
            for (BootSpan span : BootSpan.all(lane.file)) {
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
                    if (!a.file().series().equals(b.series()) || a.file().id().equals(b.id())) {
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
        Map<Lane, BitSet> kept = new HashMap<>();
        lanes.forEach(lane -> kept.put(lane, new BitSet()));
        for (Merge merge = new Merge(lanes, order, false, chooser); merge.next(); ) {
            requireNonNull(kept.get(merge.lane())).set(merge.number(), !merge.isCopy());
        }
        kept.forEach((lane, entries) -> lane.chosen = entries);
    }
}
