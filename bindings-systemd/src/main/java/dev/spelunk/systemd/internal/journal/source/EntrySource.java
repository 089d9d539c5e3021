package dev.spelunk.systemd.internal.journal.source;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.systemd.Boot;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One opening of a journal, for one run of a sequence or for one cursor. It closes with its journal at the latest. */
public interface EntrySource extends AutoCloseable {
    /** The entries that are there. It ends the pass before it. */
    Pass pass(Plan plan);

    /** As {@link #pass}, and then the later entries too. */
    LivePass follow(Plan plan);

    /** Tallies what it can without reading entries, and returns a pass over the rest of the plan. */
    default Pass count(Plan plan, Counts counts) {
        return pass(plan);
    }

    /** Lets the next pass see what has been added to the files that are open. */
    default void refresh() {}

    /** Gives each distinct value of a field, and then null. */
    Supplier<@Nullable Bytes> values(String field);

    /** Gives each name of a field in use, and then null. */
    Supplier<@Nullable String> fieldNames();

    List<Boot> boots();

    long diskUsage();

    /** Why each file that is left out cannot be read. */
    List<ErrnoException> refusals();

    /** Lines for {@code explain()}, the first of which says how the journal is read. */
    List<String> describe(Plan plan);

    @Override
    void close();
}
