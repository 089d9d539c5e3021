package dev.spelunk.systemd.internal.journal.direct;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import dev.spelunk.systemd.internal.journal.format.JournalFile;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Copies the entries of some cursors in order, a batch at a time. No entry is handed on until its file has been seen to be
 * intact after the copying, so a file that is cut or wiped meanwhile never yields a wrong one.
 */
final class DirectScan {
    private static final int LARGEST_BATCH = 256;
    private static final int BATCH_BYTES = 1 << 20;

    private final FileSet files;
    private final List<FileCursor> cursors;
    private final Order order;
    private final Plan plan;
    private final IndexSearch search;
    private final Decoder decoder;
    private final List<JournalFile> originals = new ArrayList<>();
    private final FileCursor[] batchCursors = new FileCursor[LARGEST_BATCH];
    private final int[] numbers = new int[LARGEST_BATCH];
    private final @Nullable RawEntry[] batch = new RawEntry[LARGEST_BATCH];
    private Merge merge;
    // The first entries are copied singly, for a caller that wants no more.
    private int wanted = 1;
    private boolean ended;
    private boolean stopped;

    DirectScan(FileSet files, List<FileCursor> cursors, Order order, Plan plan, IndexSearch search, Decoder decoder) {
        this.files = files;
        this.cursors = cursors;
        this.order = order;
        this.plan = plan;
        this.search = search;
        this.decoder = decoder;
        this.merge = new Merge(cursors, order, plan.backwards(), search);
        for (FileCursor cursor : cursors) {
            if (FileSet.isVolatile(cursor.file)) {
                originals.add(cursor.file);
            }
        }
    }

    /** Whether it has come to an entry beyond the plan's end. */
    boolean hasStopped() {
        return stopped;
    }

    /**
     * Adds the next entries, if any. Returns false when there are no more.
     *
     * @throws ErrnoException if a file has been cut; the scan can go on without that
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
            if (cursors.stream().allMatch(cursor -> cursor.file.isIntact() || cursor.from >= cursor.to)) {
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
            FileCursor cursor = batchCursors[i];
            cursor.from = plan.backwards() ? cursor.from : numbers[i] + 1;
            cursor.to = plan.backwards() ? numbers[i] : cursor.to;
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
            FileCursor cursor = merge.cursor();
            RawEntry entry = merge.isCopy() || cursor.isRewrite(merge.number())
                    ? null
                    : decoder.read(cursor.file, merge.number());
            if (entry != null && plan.endsAt(entry.stamp().realtime())) {
                ended = true;
                stopped = true;
                break;
            }
            batchCursors[size] = cursor;
            numbers[size] = merge.number();
            batch[size++] =
                    entry == null || (!originals.isEmpty() && wasFlushed(cursor.file, entry.stamp())) ? null : entry;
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
        Set<FileCursor> seen = new HashSet<>();
        for (int i = 0; i < size; i++) {
            if ((i == 0 || !batchCursors[i].equals(batchCursors[i - 1])) && seen.add(batchCursors[i])) {
                if (!batchCursors[i].file.isIntact()) {
                    return false;
                }
                files.collectDamage(batchCursors[i].file);
            }
        }
        // An index that has been wiped lists nothing, so its file may not have been in any batch.
        for (int i = 0; ended && i < cursors.size(); i++) {
            if (cursors.get(i).from < cursors.get(i).to && !cursors.get(i).file.isIntact()) {
                return false;
            }
            files.collectDamage(cursors.get(i).file);
        }
        return true;
    }

    /** Takes the order up again from what has been handed on, without the files that are lost. */
    private void startOver() {
        ErrnoException cut = null;
        for (FileCursor cursor : List.copyOf(cursors)) {
            if (!cursor.file.isIntact()) {
                cursors.remove(cursor);
                originals.remove(cursor.file);
                ErrnoException failure = files.lose(cursor.file, cursor.from < cursor.to);
                cut = cut == null ? failure : cut;
            }
        }
        ended = false;
        stopped = false;
        merge = new Merge(cursors, order, plan.backwards(), search);
        if (cut != null) {
            throw cut;
        }
    }
}
