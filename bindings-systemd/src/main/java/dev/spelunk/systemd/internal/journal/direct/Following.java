package dev.spelunk.systemd.internal.journal.direct;

import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import dev.spelunk.systemd.internal.journal.format.EntryTable;
import dev.spelunk.systemd.internal.journal.format.JournalFile;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import dev.spelunk.systemd.internal.journal.source.Location;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Follows a journal in rounds. It knows for each file how many entries it is done with, and a round merges what lies
 * beyond. So no entry depends on its date or number to be seen, and one that comes late to any file is not lost.
 */
final class Following {
    private static final int REMEMBERED = 1024;

    private final FileSet files;

    private final Plan plan;
    private final DateRanges dates;
    private final Watch watch;
    private final Decoder decoder;
    private final Map<JournalFile, Integer> done = new HashMap<>();
    // The same by the files' ids, for one that goes and comes back, or is replaced by a longer copy.
    private final SequencedMap<Id128, Integer> doneById = new LinkedHashMap<>();
    // Files that came later, and have so far had nothing but copies of what others had.
    private final Set<JournalFile> copying = new HashSet<>();
    private final Set<Path> paths = new HashSet<>();

    private List<FileCursor> cursors;
    private @Nullable DirectScan scan;
    private boolean rescanDue;
    private boolean stopped;

    /** The first round is the ordinary pass over the files as they were opened. */
    Following(
            FileSet files,
            Location location,
            Plan plan,
            DateRanges dates,
            Watch watch,
            List<FileCursor> cursors,
            Order order) {
        this.files = files;

        this.plan = plan;
        this.dates = dates;
        this.watch = watch;
        this.decoder = new Decoder(plan.prefixes());
        this.cursors = cursors;
        this.scan = new DirectScan(files, cursors, order, plan, new IndexSearch(plan, dates, cursors, false), decoder);
        notePaths();
        if (location.isFixed()) {
            paths.forEach(watch::add);
        }
        // What came between the opening and the watching has sent no notice.
        rescanDue = !paths.equals(new HashSet<>(location.look(watch::add)));
    }

    boolean hasEnded() {
        return stopped;
    }

    /** Adds the entries that there are now, if any. */
    void fill(Deque<RawEntry> ready) {
        boolean looked = false;
        while (ready.isEmpty() && !stopped) {
            // Files come and go during a long backlog too.
            rescanDue |= watch.sawFilesChange(paths);
            if (scan != null && rescanDue) {
                endRound(false);
            }
            if (scan == null) {
                if (looked && !rescanDue && !files.settle()) {
                    return;
                }
                scan = files.despiteLosses(this::startRound, this::dropLostFiles);
                looked = true;
            }
            DirectScan current = requireNonNull(scan);
            if (!current.fill(ready)) {
                stopped = current.hasStopped();
                endRound(true);
            }
        }
    }

    private void endRound(boolean finished) {
        scan = null;
        for (FileCursor cursor : cursors) {
            boolean exhausted = finished || !cursor.hasMore();
            done.put(cursor.file, exhausted ? Math.max(cursor.from, cursor.end) : cursor.from);
            // The originals of a flush are needed until all their copies have been passed over.
            if (files.isDeleted(cursor.file) && exhausted && (finished || !FileSet.isVolatile(cursor.file))) {
                release(cursor.file);
            }
        }
    }

    private void release(JournalFile file) {
        Integer count = done.remove(file);
        if (count != null) {
            doneById.putLast(file.id(), count);
        }
        if (doneById.size() > REMEMBERED) {
            doneById.pollFirstEntry();
        }
        copying.remove(file);
        files.remove(file);
    }

    private DirectScan startRound() {
        dropLostFiles();
        // A file that was made before the entries were counted has to be in the round with them.
        for (int attempt = 0; attempt == 0 || (rescanDue && attempt < 4); attempt++) {
            if (rescanDue || watch.isDeaf()) {
                files.rescan(watch::add);
                notePaths();
            }
            for (JournalFile file : files.files()) {
                // One that was still being written or copied may be whole now, with its header as it was.
                if (file.entries().isShort()) {
                    file.refresh(true);
                }
            }
            files.settle();
            rescanDue = watch.sawFilesChange(paths);
        }
        files.trim();
        List<FileCursor> next = new ArrayList<>();
        for (JournalFile file : List.copyOf(files.files())) {
            int start = startOf(file);
            if (files.isDeleted(file) && start >= file.entries().count() && !FileSet.isVolatile(file)) {
                release(file);
            } else {
                next.add(new FileCursor(file, start));
                next.getLast().from = start;
            }
        }
        FileCursor.findRewrites(next);
        Order order = new Order(files.files());
        JournalFile.raiseFaults();
        cursors = next;
        return new DirectScan(files, cursors, order, plan, new IndexSearch(plan, dates, cursors, false), decoder);
    }

    private void dropLostFiles() {
        for (JournalFile file : List.copyOf(files.files())) {
            if (!file.isIntact()) {
                // The scan has answered for one that it missed entries of, and has taken its cursor out.
                boolean known = cursors.stream().noneMatch(cursor -> cursor.file.equals(file));
                boolean unread = done.getOrDefault(file, 0) < file.entries().count() || file.wasGrowing();
                ErrnoException cut = known ? null : files.lose(file, unread);
                release(file);
                rescanDue = true;
                if (cut != null) {
                    throw cut;
                }
            }
        }
    }

    private void notePaths() {
        paths.clear();
        paths.addAll(files.newerFiles());
        files.files().forEach(file -> paths.add(file.path()));
    }

    private int startOf(JournalFile file) {
        Integer known = done.get(file);
        int start = known != null ? known : doneById.getOrDefault(file.id(), 0);
        if (known == null) {
            copying.add(file);
        }
        while (copying.contains(file) && start < file.entries().count()) {
            if (wasGiven(file, file.entries().stamp(start))) {
                start++;
            } else {
                copying.remove(file);
            }
        }
        done.put(file, start);
        return start;
    }

    private boolean wasGiven(JournalFile file, Stamp entry) {
        for (Map.Entry<JournalFile, Integer> other : done.entrySet()) {
            EntryTable entries = other.getKey().entries();
            int at = other.getKey().equals(file)
                    ? -1
                    : Order.copyIn(other.getKey(), Math.min(other.getValue(), entries.count()), entry);
            if (at >= 0 && entries.stamp(at).isCopyOf(entry)) {
                return true;
            }
        }
        return false;
    }
}
