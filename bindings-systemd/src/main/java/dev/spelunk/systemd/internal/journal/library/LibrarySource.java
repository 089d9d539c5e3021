package dev.spelunk.systemd.internal.journal.library;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.event.Epoll;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import dev.spelunk.systemd.internal.journal.plan.Start;
import dev.spelunk.systemd.internal.journal.plan.TimeRange;
import dev.spelunk.systemd.internal.journal.source.EntrySource;
import dev.spelunk.systemd.internal.journal.source.Location;
import dev.spelunk.systemd.internal.journal.source.Pass;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A journal as libsystemd reads it. Each use has an {@code sd_journal} of its own, which ends the one before. */
public final class LibrarySource implements EntrySource {
    private final Handle lock;
    private final Location location;
    private final ClockOrder clock;
    private final String reason;
    private volatile Runnable release = () -> {};

    public LibrarySource(Handle lock, Location location, ClockOrder clock, String reason) {
        lock.requireOpen();
        this.lock = lock;
        this.location = location;
        this.clock = clock;
        this.reason = reason;
    }

    @Override
    public Pass pass(Plan plan) {
        Matches matches = matches(plan);
        return scan(seeking(plan, matches), matches, null);
    }

    /** The values that pass a predicate now are not all that ever will, and the clock may yet step back. */
    @Override
    public Pass follow(Plan plan, Epoll notices) {
        return scan(plan, Matches.of(plan.match().parts()), notices);
    }

    private Matches matches(Plan plan) {
        return Matches.of(plan.match().parts().stream()
                .map(part -> part.resolved(this::values))
                .toList());
    }

    /** The plan with its range of time as a seek and a stop, if those would miss nothing. */
    private Plan seeking(Plan plan, Matches matches) {
        TimeRange range = plan.keep();
        boolean fromEdge = plan.start() instanceof Start.Edge;
        // Learning the clock's order means passing over every timestamp. Only this kind of pass would do that anyway.
        boolean skimsAnyway = !plan.backwards()
                && fromEdge
                && range.first() > 0
                && matches.clauses().isEmpty();
        if (range.isAll() || !clock.isInOrder(lock, location, skimsAnyway)) {
            return plan;
        }
        Start seek = new Start.Time(Math.max(0, plan.backwards() ? range.last() : range.first()));
        return plan.startingAt(fromEdge ? seek : plan.start())
                .stoppingBeyond(plan.until().within(range));
    }

    private Scan scan(Plan plan, Matches matches, @Nullable Epoll notices) {
        close();
        Scan scan = new Scan(lock, location, plan, matches, notices);
        release = scan::close;
        return scan;
    }

    private Reader reader() {
        close();
        Reader reader = new Reader(lock, "the journal", location);
        release = reader::close;
        return reader;
    }

    @Override
    public Seq<Bytes> values(String field) {
        return EntrySource.<byte[]>untilNull(() -> {
                    Reader reader = reader();
                    reader.queryValues(field);
                    return () -> reader.nextValue(field);
                })
                .map(Bytes::of);
    }

    @Override
    public Seq<String> fieldNames() {
        return EntrySource.untilNull(() -> reader()::nextFieldName);
    }

    @Override
    public List<ErrnoException> refusals() {
        return LibraryOpening.refusals(location);
    }

    @Override
    public List<String> describe(Plan plan) {
        Matches matches = matches(plan);
        List<String> lines = new ArrayList<>(List.of("read through libsystemd, " + reason));
        lines.addAll(seeking(plan, matches).describe(matches.asMatch()));
        return lines;
    }

    @Override
    public void close() {
        release.run();
    }
}
