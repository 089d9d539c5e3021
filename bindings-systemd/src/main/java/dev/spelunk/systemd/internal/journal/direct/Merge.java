package dev.spelunk.systemd.internal.journal.direct;

import static java.util.Objects.requireNonNull;

import dev.spelunk.systemd.internal.journal.entry.Stamp;
import dev.spelunk.systemd.internal.journal.format.EntryTable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The one order of the entries of many files, and a walk along it.
 *
 * <p>Taking the least of the files' next entries would make the order depend on the direction, the start and the query,
 * wherever clocks disagree. So it is defined by splitting instead. A box is a range of each file. Its first file gives a
 * pivot, a binary search cuts each other range at that, and the order is: the left box, the pivot, the right box. That
 * keeps each file's own order, is the sorted one if there is such a thing, and depends on nothing but the files. A copy
 * of the pivot falls into neither box. A box with no wanted entry is never opened, and one with a single file is a run.
 */
final class Merge {
    /** A caller that has taken so many entries will likely take a whole sorted box too. */
    private static final int ENTRIES_BEFORE_SORTING = 32;

    private final Order order;
    private final boolean backwards;
    private final Consumer<FileCursor> decide;
    private final Deque<Box> boxes = new ArrayDeque<>();
    private @Nullable FileCursor cursor;
    private int low;
    private int high;
    private int number;
    private boolean copy;
    private @Nullable Sorted sorted;
    private int leftInSorted;
    private long given;
    // A box could not be sorted. Until the stack is below this size again, it holds what that was split into.
    private int unsortable = Integer.MAX_VALUE;

    /** A range of one file. One that holds nothing wanted sleeps: it is not cut unless it has to give a pivot. */
    private static final class Part {
        final FileCursor cursor;
        final int low;
        final int high;
        // For one that sleeps, how many cuts of its box's history it has had; else -1.
        final int asleepSince;
        private @Nullable Stamp first;
        private @Nullable Stamp last;

        Part(FileCursor cursor, int low, int high, int asleepSince) {
            this.cursor = cursor;
            this.low = low;
            this.high = high;
            this.asleepSince = asleepSince;
        }

        Stamp first() {
            first = first == null ? cursor.entries.stamp(low) : first;
            return first;
        }

        Stamp last() {
            last = last != null ? last : high - low == 1 ? first() : cursor.entries.stamp(high - 1);
            return last;
        }

        boolean isWanted() {
            return asleepSince < 0 && cursor.first(low, high) >= 0;
        }

        Part within(int from, int to) {
            return from == low && to == high && asleepSince < 0 ? this : new Part(cursor, from, to, -1);
        }
    }

    /** A pivot, and how far into its part it lay. */
    private record Pivot(Stamp stamp, int number, int distance) {}

    /** The pivots by which a box came about, and on which side of each it lies. */
    private record History(
            Pivot pivot,
            boolean right,
            int length,
            @Nullable History earlier) {}

    /** Where a part's left side ends and its right side starts. A copy of the pivot lies between. */
    private record Cut(int left, int right) {}

    @SuppressWarnings("ArrayRecordComponent")
    private record Box(Part[] parts, int size, @Nullable History history, boolean copy) {}

    /** {@code decide} finds out which entries of a cursor are wanted. It is asked as late as may be. */
    Merge(List<FileCursor> cursors, Order order, boolean backwards, Consumer<FileCursor> decide) {
        this.order = order;
        this.backwards = backwards;
        this.decide = decide;
        Part[] parts = whole(cursors).toArray(new Part[0]);
        boxes.push(new Box(parts, parts.length, null, false));
    }

    private static List<Part> whole(List<FileCursor> cursors) {
        List<Part> parts = new ArrayList<>();
        for (FileCursor each : cursors) {
            if (each.start < each.end) {
                parts.add(new Part(each, each.start, each.end, -1));
            }
        }
        return parts;
    }

    /** Moves to the next wanted entry. Returns false at the end. */
    boolean next() {
        given++;
        while (true) {
            while (sorted != null && leftInSorted > 0) {
                int at = backwards ? --leftInSorted : sorted.size() - leftInSorted--;
                cursor = sorted.cursor(at);
                number = sorted.number(at);
                if (cursor.first(number, number + 1) >= 0) {
                    return true;
                }
            }
            if (cursor != null && low < high) {
                number = backwards ? cursor.last(low, high) : cursor.first(low, high);
                if (number >= 0) {
                    low = backwards ? low : number + 1;
                    high = backwards ? number : high;
                    return true;
                }
            }
            cursor = null;
            Box box = boxes.poll();
            if (box == null) {
                return false;
            }
            open(box);
        }
    }

    FileCursor cursor() {
        return requireNonNull(cursor);
    }

    int number() {
        return number;
    }

    /** Whether this is only a copy of the entry that comes next. */
    boolean isCopy() {
        return copy;
    }

    private void open(Box box) {
        unsortable = boxes.size() < unsortable ? Integer.MAX_VALUE : unsortable;
        Part only = null;
        for (int i = 0; i < box.size; i++) {
            if (box.parts[i].isWanted()) {
                if (only != null) {
                    if (!sort(box)) {
                        split(box);
                    }
                    return;
                }
                only = box.parts[i];
            }
        }
        if (only != null) {
            decide.accept(only.cursor);
            cursor = only.cursor;
            low = only.low;
            high = only.high;
            copy = box.copy;
        }
    }

    /** Takes a whole box at once, if it is small, much of it is wanted, and its clocks agree. */
    private boolean sort(Box box) {
        if (given < ENTRIES_BEFORE_SORTING || unsortable != Integer.MAX_VALUE || !isWorthSorting(box)) {
            return false;
        }
        sorted = sorted == null ? new Sorted() : sorted;
        sorted.clear();
        boolean agreed = true;
        for (int i = 0; agreed && i < box.size; i++) {
            agreed = sorted.add(box.parts[i].cursor, box.parts[i].low, box.parts[i].high);
        }
        if (!agreed || !sorted.sort(order)) {
            unsortable = boxes.size();
            return false;
        }
        leftInSorted = sorted.size();
        high = low;
        copy = false;
        return true;
    }

    private boolean isWorthSorting(Box box) {
        long size = 0;
        for (int i = 0; i < box.size; i++) {
            size += box.parts[i].asleepSince < 0 ? box.parts[i].high - box.parts[i].low : Integer.MAX_VALUE;
        }
        int wanted = 0;
        for (int i = 0; size <= Sorted.MOST && i < box.size; i++) {
            Part part = box.parts[i];
            if (isWorthCutting(part)) {
                BitSet chosen = part.cursor.chosen;
                wanted += chosen == null
                        ? part.high - part.low
                        : chosen.get(part.low, part.high).cardinality();
            }
        }
        return wanted * 32L >= size;
    }

    private void split(Box box) {
        int at = 0;
        Part lead = awake(box.parts[at++], box.history);
        while (lead.low == lead.high) {
            lead = awake(box.parts[at++], box.history);
        }
        Pivot pivot = pivot(lead);
        int cuts = box.history == null ? 0 : box.history.length;
        Part[] left = new Part[box.size - at + 1];
        Part[] right = new Part[left.length];
        int lefts = add(left, 0, lead, lead.low, pivot.number);
        int rights = add(right, 0, lead, pivot.number + 1, lead.high);
        List<Part> copies = null;
        boolean sleepers = false;
        for (; at < box.size; at++) {
            Part part = box.parts[at];
            int side = part.asleepSince < 0 ? side(part, pivot.stamp) : 0;
            if (side < 0) {
                left[lefts++] = part;
            } else if (side > 0) {
                right[rights++] = part;
            } else if (isWorthCutting(part)) {
                Cut cut = cut(part, pivot);
                lefts = add(left, lefts, part, part.low, cut.left);
                rights = add(right, rights, part, cut.right, part.high);
                if (cut.left < cut.right) {
                    copies = copies == null ? new ArrayList<>() : copies;
                    copies.add(part.within(cut.left, cut.right));
                }
            } else {
                sleepers = true;
                left[lefts++] = part.asleepSince < 0 ? new Part(part.cursor, part.low, part.high, cuts) : part;
                right[rights++] = left[lefts - 1];
            }
        }
        Box before = new Box(left, lefts, sleepers ? new History(pivot, false, cuts + 1, box.history) : null, false);
        Box after = new Box(right, rights, sleepers ? new History(pivot, true, cuts + 1, box.history) : null, false);
        push(backwards ? before : after);
        push(new Box(new Part[] {lead.within(pivot.number, pivot.number + 1)}, 1, null, false));
        for (int i = 0; copies != null && i < copies.size(); i++) {
            push(new Box(new Part[] {copies.get(i)}, 1, null, true));
        }
        push(backwards ? after : before);
    }

    private boolean isWorthCutting(Part part) {
        if (!part.cursor.decided && part.isWanted()) {
            decide.accept(part.cursor);
        }
        return part.isWanted();
    }

    private void push(Box box) {
        if (box.size > 0) {
            boxes.push(box);
        }
    }

    private static int add(Part[] parts, int size, Part whole, int from, int to) {
        if (from == to) {
            return size;
        }
        parts[size] = whole.within(from, to);
        return size + 1;
    }

    /** The part after the cuts that it has slept through. It may be empty. */
    private Part awake(Part part, @Nullable History history) {
        if (part.asleepSince < 0) {
            return part;
        }
        Deque<History> missed = new ArrayDeque<>();
        for (History each = history; each != null && each.length > part.asleepSince; each = each.earlier) {
            missed.push(each);
        }
        Part rest = part.within(part.low, part.high);
        while (!missed.isEmpty() && rest.low < rest.high) {
            History each = missed.pop();
            Cut cut = anyCut(rest, each.pivot);
            rest = each.right ? rest.within(cut.right, rest.high) : rest.within(rest.low, cut.left);
        }
        return rest;
    }

    /** A file's ends come first, which parts it at once from those that it does not overlap. Then the roundest number. */
    private static Pivot pivot(Part lead) {
        int last = lead.high - 1;
        if (lead.low == lead.cursor.start || lead.low == last) {
            return new Pivot(lead.first(), lead.low, 0);
        }
        int number = lead.high == lead.cursor.end ? last : last & -Integer.highestOneBit(last ^ (lead.low - 1));
        return new Pivot(lead.cursor.entries.stamp(number), number, number - lead.low);
    }

    /** Negative if the part's ends show it to lie before the pivot, positive if after, and 0 if it has to be searched. */
    private int side(Part part, Stamp pivot) {
        int last = order.compare(part.last(), pivot);
        if (last < 0 && !part.last().isSimultaneous(pivot)) {
            return -1;
        }
        int first = part.high - part.low == 1 ? last : order.compare(part.first(), pivot);
        return first > 0 && !part.first().isSimultaneous(pivot) ? 1 : 0;
    }

    private Cut anyCut(Part part, Pivot pivot) {
        int side = side(part, pivot.stamp);
        int end = side < 0 ? part.high : part.low;
        return side == 0 ? cut(part, pivot) : new Cut(end, end);
    }

    private Cut cut(Part part, Pivot pivot) {
        EntryTable entries = part.cursor.entries;
        int at = part.low;
        boolean tie = false;
        for (int end = part.high; at < end; ) {
            int middle = (at + end) >>> 1;
            Stamp stamp =
                    middle == part.low ? part.first() : middle == part.high - 1 ? part.last() : entries.stamp(middle);
            tie |= stamp.isSimultaneous(pivot.stamp);
            if (order.compare(stamp, pivot.stamp) >= 0) {
                end = middle;
            } else {
                at = middle + 1;
            }
        }
        int twin = tie ? twin(part, pivot, at) : -1;
        return twin < 0 ? new Cut(at, at) : new Cut(twin, twin + 1);
    }

    /** The entries of one microsecond are in no order that a search could use. A copy is most likely in the same place. */
    private static int twin(Part part, Pivot pivot, int near) {
        EntryTable entries = part.cursor.entries;
        int likely = part.low + pivot.distance;
        if (likely < part.high && entries.stamp(likely).isCopyOf(pivot.stamp)) {
            return likely;
        }
        int at = near;
        while (at > part.low && entries.stamp(at - 1).isSimultaneous(pivot.stamp)) {
            at--;
        }
        for (; at < part.high && entries.stamp(at).isSimultaneous(pivot.stamp); at++) {
            if (entries.stamp(at).isCopyOf(pivot.stamp)) {
                return at;
            }
        }
        return -1;
    }

    /** Narrows each cursor to what comes after one entry in the direction of reading, or from that entry on. */
    void narrow(List<FileCursor> cursors, FileCursor target, int entry, boolean included) {
        boolean rightEdge = backwards == included;
        for (List<Part> parts = whole(cursors); ; ) {
            Pivot pivot = parts.size() == 1 ? new Pivot(parts.getFirst().first(), entry, 0) : pivot(parts.getFirst());
            List<Cut> cuts = new ArrayList<>();
            int side = 0;
            for (Part part : parts) {
                Cut cut = cuts.isEmpty() ? new Cut(pivot.number, pivot.number + 1) : anyCut(part, pivot);
                cuts.add(cut);
                side = !part.cursor.equals(target) ? side : entry < cut.left ? -1 : entry < cut.right ? 0 : 1;
            }
            List<Part> rest = new ArrayList<>();
            for (int i = 0; i < parts.size(); i++) {
                Part part = parts.get(i);
                Cut cut = cuts.get(i);
                int edge = side > 0 || (side == 0 && rightEdge) ? cut.right : cut.left;
                Part kept = side < 0 ? part.within(part.low, edge) : part.within(edge, side == 0 ? edge : part.high);
                if (kept.low < kept.high) {
                    rest.add(kept);
                } else if (backwards) {
                    part.cursor.to = edge;
                } else {
                    part.cursor.from = edge;
                }
            }
            if (side == 0) {
                return;
            }
            parts = rest;
        }
    }
}
