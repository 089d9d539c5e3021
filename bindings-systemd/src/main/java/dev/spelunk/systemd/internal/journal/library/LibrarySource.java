package dev.spelunk.systemd.internal.journal.library;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.systemd.Boot;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import dev.spelunk.systemd.internal.journal.plan.Start;
import dev.spelunk.systemd.internal.journal.plan.TimeRange;
import dev.spelunk.systemd.internal.journal.source.EntrySource;
import dev.spelunk.systemd.internal.journal.source.LivePass;
import dev.spelunk.systemd.internal.journal.source.Pass;
import dev.spelunk.systemd.internal.journal.source.Store;
import dev.spelunk.systemd.raw.LibSystemd;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A journal as libsystemd reads it. Each use has an {@code sd_journal} of its own, which ends the one before. */
public final class LibrarySource implements EntrySource {
    private final Store store;
    private final ClockOrder clock;
    private final String reason;
    private volatile Runnable release = () -> {};

    public LibrarySource(Store store, ClockOrder clock, String reason) {
        store.requireOpen();
        this.store = store;
        this.clock = clock;
        this.reason = reason;
    }

    @Override
    public Pass pass(Plan plan) {
        Matches matches = matches(plan);
        return scan(seeking(plan, matches), matches, false);
    }

    /** The values that pass a predicate now are not all that ever will, and the clock may yet step back. */
    @Override
    public LivePass follow(Plan plan) {
        return scan(plan, Matches.of(plan.match().parts()), true);
    }

    private Matches matches(Plan plan) {
        return Matches.of(plan.match().parts().stream()
                .map(part -> part.resolved(store::values))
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
        if (range.isAll() || !clock.isInOrder(store, skimsAnyway)) {
            return plan;
        }
        Start seek = new Start.Time(Math.max(0, plan.backwards() ? range.last() : range.first()));
        return plan.startingAt(fromEdge ? seek : plan.start())
                .stoppingBeyond(plan.until().within(range));
    }

    private Scan scan(Plan plan, Matches matches, boolean live) {
        close();
        Scan scan = new Scan(store, plan, matches, live);
        release = scan::close;
        return scan;
    }

    private Reader reader() {
        close();
        Reader reader = new Reader(store.root(), "the journal", store.location());
        release = reader::close;
        return reader;
    }

    @Override
    public Supplier<@Nullable Bytes> values(String field) {
        Reader reader = reader();
        reader.queryValues(field);
        return () -> {
            byte[] value = reader.nextValue(field);
            return value == null ? null : Bytes.of(value);
        };
    }

    @Override
    public Supplier<@Nullable String> fieldNames() {
        return reader()::nextFieldName;
    }

    @Override
    public List<Boot> boots() {
        return BootSearch.all(reader());
    }

    @Override
    public long diskUsage() {
        return reader().number("sd_journal_get_usage", LibSystemd::sd_journal_get_usage);
    }

    @Override
    public List<ErrnoException> refusals() {
        return LibraryOpening.refusals(store.location());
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
