package dev.spelunk.systemd.internal.journal.text;

import dev.spelunk.systemd.internal.journal.entry.Cursor;
import dev.spelunk.systemd.internal.journal.entry.Entries;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import dev.spelunk.systemd.internal.journal.plan.Start;
import dev.spelunk.systemd.internal.journal.source.Pass;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A plan, forwards, along entries that can only be read one by one. */
final class TextPass implements Pass {
    private final Entries entries;
    private final Plan plan;
    private final Deque<Entries> runs = new ArrayDeque<>();
    private boolean seeking;
    private boolean found = true;
    // While a cursor is sought: the entry at which that ended, how many were held back, and how many of those lie
    // before it.
    private @Nullable RawEntry reached;
    private long held;
    private long passed;

    TextPass(Entries entries, Plan plan, UnaryOperator<Entries> holdBack) {
        this.entries = entries;
        this.plan = plan;
        seeking = plan.start() instanceof Start.Time;
        if (plan.start() instanceof Start.AtCursor at) {
            seek(Cursor.parse(at.cursor()), at.included(), holdBack);
        }
        runs.add(entries);
    }

    /** Entries that cannot be told to lie before the cursor are held back, to be given if its own entry never comes. */
    private void seek(Cursor cursor, boolean included, UnaryOperator<Entries> holdBack) {
        found = false;
        Entries undecided = holdBack.apply(() -> nextUndecided(cursor));
        if (!found) {
            for (long i = 0; i < passed; i++) {
                undecided.next();
            }
            runs.add(undecided);
        }
        if (reached != null && (included || !found)) {
            runs.add(new ArrayDeque<>(List.of(reached))::poll);
        }
    }

    /** The next entry whose number does not tell its side of the cursor; null when the cursor's place is reached. */
    private @Nullable RawEntry nextUndecided(Cursor cursor) {
        Long seqnum = cursor.seqnum();
        for (RawEntry entry = entries.next(); entry != null; entry = entries.next()) {
            Stamp stamp = entry.stamp();
            int side = seqnum != null && stamp.seqnumId().equals(cursor.seqnumId())
                    ? Long.compareUnsigned(stamp.seqnum(), seqnum)
                    : 0;
            found = cursor.names(stamp) || cursor.namesCopy(stamp);
            if (found || side > 0) {
                reached = entry;
                break;
            } else if (side == 0) {
                held++;
                return entry;
            }
            passed = held;
        }
        return null;
    }

    @Override
    public @Nullable RawEntry next() {
        while (!runs.isEmpty()) {
            RawEntry entry = runs.getFirst().next();
            if (entry == null) {
                runs.removeFirst();
                continue;
            }
            long date = entry.stamp().realtime();
            seeking = seeking && plan.start() instanceof Start.Time(long start) && date < start;
            if (seeking) {
                continue;
            } else if (!plan.endsAt(date)) {
                return entry;
            }
            runs.clear();
        }
        return null;
    }

    @Override
    public boolean foundStart() {
        return found;
    }
}
