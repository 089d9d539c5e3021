package dev.spelunk.systemd.internal.journal.source;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.event.Epoll;
import dev.spelunk.systemd.Boot;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One opening of a journal, for one run of a sequence or for one cursor. It closes with its journal at the latest. */
public interface EntrySource extends AutoCloseable {
    /** The entries that are there. It ends the pass before it. */
    Pass pass(Plan plan);

    /**
     * As {@link #pass}, and then the later entries too. The source adds to {@code notices} the descriptors that become
     * readable when there may be more.
     */
    default Pass follow(Plan plan, Epoll notices) {
        return pass(plan);
    }

    /** Counts what it can without reading entries, and returns a pass over the rest of the plan. */
    default Pass count(Plan plan, Counts counts) {
        return pass(plan);
    }

    /** Lets the next pass see what has been added to the files that are open. */
    default void refresh() {}

    /** Each distinct value of a field. A run of it ends the pass before it. */
    Seq<Bytes> values(String field);

    /** Each name of a field in use. A run of it ends the pass before it. */
    Seq<String> fieldNames();

    default List<Boot> boots() {
        return Boots.byLookups(this);
    }

    /** Why each file that is left out cannot be read. */
    List<ErrnoException> refusals();

    /** Lines for {@code explain()}, the first of which says how the journal is read. */
    List<String> describe(Plan plan);

    @Override
    void close();

    /** A sequence of which each run takes from a new supplier until that gives null. */
    static <T> Seq<T> untilNull(Supplier<Supplier<@Nullable T>> start) {
        return Seq.<Supplier<@Nullable T>, T>using(start, next -> next.get(), _ -> {});
    }
}
