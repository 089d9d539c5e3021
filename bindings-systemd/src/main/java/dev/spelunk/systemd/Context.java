package dev.spelunk.systemd;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.internal.query.Where;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** Takes entries one by one, and keeps the matches and their neighbours, as grep does. Both counts are in the order of reading. */
final class Context {
    static final int MOST = 100_000;

    private final Where condition;
    private final int leading;
    private final int trailing;
    private final Deque<JournalEntry> recent = new ArrayDeque<>();
    private final Deque<ContextEntry> ready = new ArrayDeque<>();
    private int owed;
    private boolean started;
    private boolean gap;
    private long matches;
    private long sinceKept;

    Context(Where condition, int leading, int trailing) {
        this.condition = condition;
        this.leading = leading;
        this.trailing = trailing;
    }

    void add(JournalEntry entry) {
        if (condition.passes(entry)) {
            matches++;
            while (!recent.isEmpty()) {
                keep(recent.poll(), false);
            }
            keep(entry, true);
            owed = trailing;
        } else if (owed > 0) {
            owed--;
            keep(entry, false);
        } else {
            sinceKept++;
            recent.add(entry);
            if (recent.size() > leading) {
                recent.poll();
                gap = true;
            }
        }
    }

    private void keep(JournalEntry entry, boolean match) {
        ready.add(new ContextEntry(entry, match, gap && started));
        started = true;
        gap = false;
        sinceKept = 0;
    }

    /** Goes on at another place. {@code nearestFirst} has the entries that lie before that. */
    void jump(Seq<JournalEntry> nearestFirst) {
        recent.clear();
        nearestFirst.take(leading).forEach(recent::addFirst);
        gap = true;
        sinceKept = 0;
    }

    /** The next entry to give, or null if that depends on entries to come. */
    @Nullable
    ContextEntry poll() {
        return ready.poll();
    }

    /** How many matches it has been given. */
    long matches() {
        return matches;
    }

    /** Whether more than {@code slack} entries lie between the last one kept and any that a later match could need. */
    boolean hasPassedOver(int slack) {
        return sinceKept > leading + slack;
    }
}
