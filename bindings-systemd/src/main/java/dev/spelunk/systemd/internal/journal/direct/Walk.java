package dev.spelunk.systemd.internal.journal.direct;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import dev.spelunk.systemd.internal.journal.format.JournalFile;
import dev.spelunk.systemd.internal.journal.plan.Route;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Copies the entries of some lanes in order, a batch at a time. No entry is handed on until its file has been seen to be
 * intact after the copying, so a file that is cut or wiped meanwhile never yields a wrong one.
 */
final class Walk {
    private static final int LARGEST_BATCH = 256;
    private static final int BATCH_BYTES = 1 << 20;

    private final FileSet files;
    private final List<Lane> lanes;
    private final Order order;
    private final Route route;
    private final Chooser chooser;
    private final Decoder decoder;
    private final List<JournalFile> originals = new ArrayList<>();
    private final Lane[] batchLanes = new Lane[LARGEST_BATCH];
    private final int[] numbers = new int[LARGEST_BATCH];
    private final @Nullable RawEntry[] batch = new RawEntry[LARGEST_BATCH];
    private Merge merge;
    // The first entries are copied singly, for a caller that wants no more.
    private int wanted = 1;
    private boolean ended;
    private boolean stopped;

    Walk(FileSet files, List<Lane> lanes, Order order, Route route, Chooser chooser, Decoder decoder) {
        this.files = files;
        this.lanes = lanes;
        this.order = order;
        this.route = route;
        this.chooser = chooser;
        this.decoder = decoder;
        this.merge = new Merge(lanes, order, route.backwards(), chooser);
        for (Lane lane : lanes) {
            if (FileSet.isVolatile(lane.file)) {
                originals.add(lane.file);
            }
        }
    }

    /** Whether it has come to an entry beyond the route's end. */
    boolean hasStopped() {
        return stopped;
    }

    /**
     * Adds the next entries, if any. Returns false when there are no more.
     *
     * @throws ErrnoException if a file has been cut; the walk can go on without that
     */
    boolean fill(Deque<RawEntry> ready) {
        if (ended) {
            return false;
        }
        int size;
        try {
            size = copy();
            if (!areIntact(size)) {
                size = -1;
            }
        } catch (InternalError | IndexOutOfBoundsException fault) {
            if (lanes.stream().allMatch(lane -> lane.file.isIntact() || lane.from >= lane.to)) {
                ended = true;
                throw fault;
            }
            size = -1;
        }
        if (size < 0) {
            startOver();
            return true;
        }
        for (int i = 0; i < size; i++) {
            Lane lane = batchLanes[i];
            lane.from = route.backwards() ? lane.from : numbers[i] + 1;
            lane.to = route.backwards() ? numbers[i] : lane.to;
            RawEntry entry = batch[i];
            batch[i] = null;
            if (entry != null) {
                ready.add(entry);
            }
        }
        wanted = Math.min(LARGEST_BATCH, wanted * 2);
        return true;
    }

    private int copy() {
        long limit = decoder.copied() + BATCH_BYTES;
        int size = 0;
        while (size < wanted && decoder.copied() < limit) {
            if (!merge.next()) {
                ended = true;
                break;
            }
            Lane lane = merge.lane();
            RawEntry entry = merge.isCopy() ? null : decoder.read(lane.file, merge.number());
            if (entry != null && route.endsAt(entry.stamp().realtime())) {
                ended = true;
                stopped = true;
                break;
            }
            batchLanes[size] = lane;
            numbers[size] = merge.number();
            batch[size++] =
                    entry == null || (!originals.isEmpty() && wasFlushed(lane.file, entry.stamp())) ? null : entry;
        }
        return size;
    }

    /** journald copies entries from /run to /var under new numbers. Until it has done, the originals count. */
    private boolean wasFlushed(JournalFile file, Stamp entry) {
        if (!FileSet.isVolatile(file)) {
            for (JournalFile original : originals) {
                if (Order.copyIn(original, original.entries().count(), entry) >= 0) {
                    return true;
                }
            }
        }
        return false;
    }

    private boolean areIntact(int size) {
        JournalFile.raiseFaults();
        Set<Lane> seen = new HashSet<>();
        for (int i = 0; i < size; i++) {
            if ((i == 0 || !batchLanes[i].equals(batchLanes[i - 1])) && seen.add(batchLanes[i])) {
                if (!batchLanes[i].file.isIntact()) {
                    return false;
                }
                files.collectDamage(batchLanes[i].file);
            }
        }
        // An index that has been wiped lists nothing, so its file may not have been in any batch.
        for (int i = 0; ended && i < lanes.size(); i++) {
            if (lanes.get(i).from < lanes.get(i).to && !lanes.get(i).file.isIntact()) {
                return false;
            }
            files.collectDamage(lanes.get(i).file);
        }
        return true;
    }

    /** Takes the order up again from what has been handed on, without the files that are lost. */
    private void startOver() {
        ErrnoException cut = null;
        for (Lane lane : List.copyOf(lanes)) {
            if (!lane.file.isIntact()) {
                lanes.remove(lane);
                originals.remove(lane.file);
                ErrnoException failure = files.lose(lane.file, lane.from < lane.to);
                cut = cut == null ? failure : cut;
            }
        }
        ended = false;
        stopped = false;
        merge = new Merge(lanes, order, route.backwards(), chooser);
        if (cut != null) {
            throw cut;
        }
    }
}
