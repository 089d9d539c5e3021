package dev.spelunk.systemd.internal.journal.open;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.event.Epoll;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Boot;
import dev.spelunk.systemd.internal.Installed;
import dev.spelunk.systemd.internal.journal.direct.DirectSource;
import dev.spelunk.systemd.internal.journal.entry.Cursor;
import dev.spelunk.systemd.internal.journal.entry.Entries;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import dev.spelunk.systemd.internal.journal.library.ClockOrder;
import dev.spelunk.systemd.internal.journal.library.LibraryOpening;
import dev.spelunk.systemd.internal.journal.library.LibrarySource;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import dev.spelunk.systemd.internal.journal.plan.Start;
import dev.spelunk.systemd.internal.journal.source.Counts;
import dev.spelunk.systemd.internal.journal.source.EntrySource;
import dev.spelunk.systemd.internal.journal.source.Interleaving;
import dev.spelunk.systemd.internal.journal.source.Location;
import dev.spelunk.systemd.internal.journal.source.Pass;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Journal files that are read directly, merged with those of a newer format that only libsystemd can read. */
final class WithNewerFiles implements EntrySource {
    private final Handle lock;
    private final Consumer<ErrnoException> warn;
    private final DirectSource direct;
    private final Set<Path> reported = new HashSet<>();
    private List<Path> newer = List.of();
    private List<Path> readable = List.of();
    private volatile @Nullable EntrySource library;

    /** With {@code named} files, each one that is left out gets a warning, since the caller asked for just that file. */
    WithNewerFiles(Handle lock, Consumer<ErrnoException> warn, DirectSource direct, boolean named) {
        this.lock = lock;
        this.warn = warn;
        this.direct = direct;
        if (!named) {
            reported.addAll(direct.newerFiles());
        }
        handOver();
    }

    /** Gives libsystemd the newer files that it can read. */
    private void handOver() {
        closeLibrary();
        newer = direct.newerFiles();
        readable = newer.stream()
                .filter(file ->
                        Installed.isPresent() && LibraryOpening.refusal(file).isEmpty())
                .toList();
        Location files = new Locations.Named(readable);
        library = readable.isEmpty()
                ? null
                : new LibrarySource(lock, files, new ClockOrder(), "for the newer format of " + files);
    }

    private void warnOfTheRest() {
        for (ErrnoException refusal : refusals()) {
            if (refusal.errno() == LibC.EPROTONOSUPPORT() && reported.add(Path.of(refusal.subject()))) {
                warn.accept(refusal);
            }
        }
    }

    @Override
    public Pass pass(Plan plan) {
        return new Merged(plan, direct.pass(plan), null);
    }

    @Override
    public Pass follow(Plan plan, Epoll notices) {
        return new Merged(plan, direct.follow(plan, notices), notices);
    }

    /** Only reading the entries shows which ones both sources have. */
    @Override
    public Pass count(Plan plan, Counts counts) {
        return library == null ? new Merged(plan, direct.count(plan, counts), null) : pass(plan);
    }

    private final class Merged implements Pass {
        private final Plan plan;
        private final @Nullable Epoll notices;
        private final Pass known;
        private final boolean found;
        private final Entries both;
        private @Nullable Pass others;
        private @Nullable RawEntry lastOfOthers;

        Merged(Plan plan, Pass known, @Nullable Epoll notices) {
            this.plan = plan;
            this.notices = notices;
            this.known = known;
            Pass first = startOthers(plan);
            boolean amongOthers = first != null && first.foundStart();
            found = known.foundStart() || amongOthers;
            both = new Interleaving(
                    List.of(beyondStart(known, known.foundStart()), beyondStart(this::nextOfOthers, amongOthers)),
                    plan.backwards());
        }

        private @Nullable Pass startOthers(Plan from) {
            EntrySource source = library;
            others = source == null ? null : notices == null ? source.pass(from) : source.follow(from, notices);
            warnOfTheRest();
            return others;
        }

        /** A source that lacks the cursor's entry may start too early. It skips what lies before that entry. */
        private Entries beyondStart(Entries entries, boolean hasStart) {
            Stamp start = found && !hasStart && plan.start() instanceof Start.AtCursor at
                    ? Cursor.parse(at.cursor()).stamp()
                    : null;
            boolean[] skipping = {start != null};
            return () -> {
                RawEntry entry = entries.next();
                while (skipping[0]
                        && start != null
                        && entry != null
                        && Stamp.compare(entry.stamp(), start) * (plan.backwards() ? -1 : 1) <= 0) {
                    entry = entries.next();
                }
                skipping[0] = false;
                return entry;
            };
        }

        /** libsystemd has its files by name, so it starts again when one has come, gone or been rotated. */
        private @Nullable RawEntry nextOfOthers() {
            RawEntry entry = others == null ? null : others.next();
            if (entry == null && notices != null && !direct.newerFiles().equals(newer)) {
                handOver();
                Start after = lastOfOthers != null
                        ? new Start.AtCursor(lastOfOthers.cursor(), false)
                        : others != null ? plan.start() : new Start.Edge();
                Pass again = startOthers(plan.startingAt(after));
                entry = again == null ? null : again.next();
            }
            lastOfOthers = entry == null ? lastOfOthers : entry;
            return entry;
        }

        @Override
        public @Nullable RawEntry next() {
            // As long as no file has a newer format, nothing is read ahead.
            RawEntry entry = newer.isEmpty() && lastOfOthers == null ? known.next() : null;
            boolean merging = !newer.isEmpty()
                    || lastOfOthers != null
                    || !direct.newerFiles().isEmpty();
            return entry == null && merging ? both.next() : entry;
        }

        @Override
        public boolean foundStart() {
            return found;
        }

        @Override
        public boolean hasEnded() {
            return known.hasEnded() || (others != null && others.hasEnded());
        }

        @Override
        public Optional<Duration> patience() {
            return known.patience();
        }
    }

    @Override
    public void refresh() {
        direct.refresh();
    }

    @Override
    public Seq<Bytes> values(String field) {
        EntrySource other = library;
        return other == null
                ? direct.values(field)
                : direct.values(field).concat(other.values(field)).distinct();
    }

    @Override
    public Seq<String> fieldNames() {
        EntrySource other = library;
        return other == null
                ? direct.fieldNames()
                : direct.fieldNames().concat(other.fieldNames()).distinct();
    }

    @Override
    public List<Boot> boots() {
        return library == null ? direct.boots() : EntrySource.super.boots();
    }

    @Override
    public List<ErrnoException> refusals() {
        List<String> handedOver = readable.stream().map(Path::toString).toList();
        return direct.refusals().stream()
                .filter(refusal -> !handedOver.contains(refusal.subject()))
                .toList();
    }

    @Override
    public List<String> describe(Plan plan) {
        List<String> lines = new ArrayList<>(direct.describe(plan));
        EntrySource other = library;
        if (other != null) {
            lines.add(1, other.describe(plan).getFirst());
        }
        return lines;
    }

    private void closeLibrary() {
        EntrySource other = library;
        if (other != null) {
            other.close();
        }
    }

    @Override
    public void close() {
        direct.close();
        closeLibrary();
    }
}
