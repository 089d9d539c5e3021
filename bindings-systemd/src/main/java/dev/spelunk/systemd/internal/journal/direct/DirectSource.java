package dev.spelunk.systemd.internal.journal.direct;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.event.Epoll;
import dev.spelunk.libc.event.Readiness;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Boot;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.format.JournalFile;
import dev.spelunk.systemd.internal.journal.format.Mappings;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import dev.spelunk.systemd.internal.journal.source.Counts;
import dev.spelunk.systemd.internal.journal.source.EntrySource;
import dev.spelunk.systemd.internal.journal.source.Location;
import dev.spelunk.systemd.internal.journal.source.Pass;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A journal's files, read in Java. All work on them is done under the journal's lock, and warnings go out after it. */
public final class DirectSource implements EntrySource {
    private final Consumer<ErrnoException> warn;
    private final Location location;
    private final DateRanges dates;
    private final FileSet files;
    private final Handle handle;

    /** Only a {@code live} one can be followed. */
    public DirectSource(
            Handle lock,
            Consumer<ErrnoException> warn,
            Location location,
            Mappings mappings,
            DateRanges dates,
            boolean live) {
        FileSet opened = new FileSet(location, live, mappings);
        this.location = location;
        this.warn = warn;
        this.dates = dates;
        this.files = opened;
        this.handle = lock.child("the journal", pointer -> pointer, _ -> opened.close());
        Opening.setUp(
                handle,
                _ -> again(() -> {
                    opened.rescan(_ -> {});
                    return opened;
                }));
    }

    /** The files that are left out because their format is unknown here. */
    public List<Path> newerFiles() {
        return files.newerFiles();
    }

    @Override
    public Pass pass(Plan plan) {
        return again(() -> start(plan, null));
    }

    @Override
    public Pass count(Plan plan, Counts counts) {
        // The copies of a flush that is under way show only as entries are read.
        return checked(() -> start(plan, plan.exact() && plan.until().isAll() && !isFlushing() ? counts : null));
    }

    private boolean isFlushing() {
        List<JournalFile> all = files.files();
        return !all.isEmpty() && FileSet.isVolatile(all.getFirst()) != FileSet.isVolatile(all.getLast());
    }

    private Pass start(Plan plan, @Nullable Counts counts) {
        List<FileCursor> cursors = cursors();
        Order order = new Order(files.files());
        boolean found = new Seek(cursors, order, plan.backwards()).apply(plan.start());
        IndexSearch search = new IndexSearch(plan, dates, cursors, counts != null);
        if (counts != null) {
            new Counting(cursors, order, search, counts).run();
        }
        DirectScan scan = new DirectScan(files, cursors, order, plan, search, new Decoder(plan.prefixes()));
        return new Batches(found) {
            @Override
            void fill(Deque<RawEntry> ready) {
                for (boolean more = true; more && ready.isEmpty(); ) {
                    more = scan.fill(ready);
                }
            }
        };
    }

    private List<FileCursor> cursors() {
        List<FileCursor> cursors = new ArrayList<>();
        for (JournalFile file : files.files()) {
            cursors.add(new FileCursor(file, 0));
        }
        FileCursor.findRewrites(cursors);
        files.collectDamage();
        return cursors;
    }

    @Override
    public Pass follow(Plan plan, Epoll notices) {
        Watch watch = Opening.setUp(new Watch(), opened -> handle.onClose(opened::close));
        notices.watch(watch.fd(), Epoll.Trigger.LEVEL, Readiness.READ);
        return again(() -> {
            List<FileCursor> cursors = cursors();
            Order order = new Order(files.files());
            boolean found = new Seek(cursors, order, false).apply(plan.start());
            return new Live(found, watch, new Following(files, location, plan, dates, watch, cursors, order));
        });
    }

    /** Hands out entries one by one that were copied several at a time. */
    private abstract class Batches implements Pass {
        private final Deque<RawEntry> ready = new ArrayDeque<>();
        private final boolean found;

        Batches(boolean found) {
            this.found = found;
        }

        abstract void fill(Deque<RawEntry> ready);

        @Override
        public @Nullable RawEntry next() {
            if (ready.isEmpty() || !handle.isOpen()) {
                locked(() -> {
                    fill(ready);
                    return ready;
                });
            }
            return ready.poll();
        }

        @Override
        public boolean foundStart() {
            return found;
        }
    }

    private final class Live extends Batches {
        private final Watch watch;
        private final Following following;

        Live(boolean found, Watch watch, Following following) {
            super(found);
            this.watch = watch;
            this.following = following;
        }

        @Override
        void fill(Deque<RawEntry> ready) {
            following.fill(ready);
        }

        @Override
        public boolean hasEnded() {
            return following.hasEnded();
        }

        @Override
        public Optional<Duration> patience() {
            return watch.patience();
        }
    }

    @Override
    public void refresh() {
        locked(files::settle);
    }

    @Override
    public Seq<Bytes> values(String field) {
        return EntrySource.untilNull(() -> distinct(field));
    }

    private Supplier<@Nullable Bytes> distinct(String field) {
        Distinct distinct = new Distinct(files.files(), field);
        return () -> this.<@Nullable Bytes>locked(() -> {
            Bytes value = distinct.next();
            while (value != null && !distinct.file().isIntact()) {
                requireUncut(distinct.file());
                value = distinct.next();
            }
            if (value == null) {
                requireUncut();
            }
            return value;
        });
    }

    @Override
    public Seq<String> fieldNames() {
        return Seq.from(checked(() -> Distinct.names(files.files()))).tap(_ -> handle.requireOpen());
    }

    @Override
    public List<Boot> boots() {
        return checked(() -> BootSpan.boots(files.files(), new Order(files.files())));
    }

    @Override
    public List<ErrnoException> refusals() {
        return List.copyOf(files.refusals());
    }

    @Override
    public List<String> describe(Plan plan) {
        long count = locked(() ->
                files.files().stream().filter(file -> !file.isCopyOfText()).count());
        List<String> lines =
                new ArrayList<>(List.of("read " + count + (count == 1 ? " file" : " files") + " directly"));
        lines.addAll(plan.describe(plan.match().parts().stream()
                .map(part -> part.resolved(this::values))
                .toList()));
        return lines;
    }

    /** For work that can start over if a vacuum takes a file from under it. */
    private <R> R again(Supplier<R> work) {
        return locked(() -> files.despiteLosses(work, files::dropLost));
    }

    /** For an answer that rests on all the files at once. */
    private <R> R checked(Supplier<R> work) {
        return locked(() -> {
            R result = work.get();
            requireUncut();
            return result;
        });
    }

    private void requireUncut() {
        for (JournalFile file : files.files()) {
            requireUncut(file);
        }
        files.collectDamage();
    }

    private void requireUncut(JournalFile file) {
        ErrnoException cut = file.isIntact() ? null : files.lose(file, true);
        if (cut != null) {
            throw cut;
        }
    }

    private <R extends @Nullable Object> R locked(Supplier<R> work) {
        List<ErrnoException> warnings = List.of();
        handle.lock();
        try {
            try {
                return work.get();
            } finally {
                warnings = files.takeWarnings();
                JournalFile.raiseFaults();
            }
        } catch (InternalError | IndexOutOfBoundsException fault) {
            throw explained(fault);
        } finally {
            handle.unlock();
            warnings.forEach(warn);
        }
    }

    /** A read of what has been cut off yields anything, also an offset that was good a moment before. */
    private RuntimeException explained(Throwable fault) {
        for (JournalFile file : files.files()) {
            if (!file.isIntact()) {
                return JournalFile.cut(file.path());
            }
        }
        return fault instanceof RuntimeException slip
                ? slip
                : new ErrnoException(
                        "read", location.toString(), LibC.EIO(), "a file was truncated, or its disk failed");
    }

    @Override
    public void close() {
        handle.close();
    }
}
