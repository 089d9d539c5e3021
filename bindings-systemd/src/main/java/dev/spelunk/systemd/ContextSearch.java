package dev.spelunk.systemd;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * One run of {@link JournalQuery#around}. It reads entry by entry while matches are close together. When none has come for a
 * while, the indexes find the next one, and the reading goes on from there.
 */
final class ContextSearch implements AutoCloseable {
    /** Reading so many entries costs about as much as a jump. */
    private static final int ENTRIES_BEFORE_A_JUMP = 256;

    private final Context context;
    private final @Nullable Seq<JournalEntry> allMatches;
    private final BiFunction<JournalEntry, Context, Seq<JournalEntry>> jump;
    private Source<JournalEntry> entries;
    private @Nullable Source<JournalEntry> matches;
    private long matchesTaken;
    private @Nullable JournalEntry latest;

    /**
     * Without indexes, pass null for the matches.
     *
     * @param jump tells the context what lies before a match, and gives the entries from that match on
     */
    ContextSearch(
            Context context,
            Seq<JournalEntry> entries,
            @Nullable Seq<JournalEntry> matches,
            BiFunction<JournalEntry, Context, Seq<JournalEntry>> jump) {
        this.context = context;
        this.allMatches = matches;
        this.jump = jump;
        this.entries = entries.open();
    }

    @Nullable
    ContextEntry next() {
        ContextEntry next = context.poll();
        while (next == null) {
            if (allMatches != null && context.hasPassedOver(ENTRIES_BEFORE_A_JUMP) && !jumpToNextMatch(allMatches)) {
                return null;
            } else if (!entries.tryAdvance(context::add)) {
                return null;
            }
            next = context.poll();
        }
        return next;
    }

    /** Both readings meet the matches in the same order, so a count tells which one is new. */
    private boolean jumpToNextMatch(Seq<JournalEntry> all) {
        matches = matches == null ? all.open() : matches;
        do {
            if (!matches.tryAdvance(match -> latest = match)) {
                return false;
            }
        } while (++matchesTaken <= context.matches());
        entries.close();
        entries = jump.apply(requireNonNull(latest), context).open();
        return true;
    }

    @Override
    public void close() {
        entries.close();
        if (matches != null) {
            matches.close();
        }
    }
}
