package dev.spelunk.systemd.internal.journal.text;

import dev.spelunk.systemd.internal.journal.entry.Cursor;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import dev.spelunk.systemd.internal.journal.plan.Start;
import dev.spelunk.systemd.internal.journal.source.LivePass;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A plan along entries that can only be gone through one by one. Followed, it ends where they do. */
final class TextPass implements LivePass {
    private final Plan plan;
    private final TextSource source;
    private final Deque<Entries> runs = new ArrayDeque<>();
    private boolean seeking;
    private boolean found = true;

    TextPass(Entries entries, Plan plan, TextSource source) {
        this.plan = plan;
        this.source = source;
        runs.add(entries);
        seeking = plan.start() instanceof Start.Time;
        if (plan.start() instanceof Start.AtCursor at) {
            found = seek(entries, Cursor.parse(at.cursor()), at.included());
        }
    }

    /** Entries that cannot be told to lie before the cursor are held back, to be given if its own entry never comes. */
    private boolean seek(Entries entries, Cursor cursor, boolean included) {
        Spool held = null;
        RawEntry entry = entries.next();
        boolean named = false;
        for (; entry != null; entry = entries.next()) {
            named = cursor.names(entry.stamp()) || cursor.namesCopy(entry.stamp());
            int side = (plan.backwards() ? -1 : 1) * side(entry.stamp(), cursor);
            if (held != null && (named || side < 0)) {
                held.close();
                held = null;
            }
            if (named || side > 0) {
                break;
            } else if (side == 0) {
                held = held == null ? source.scratch() : held;
                held.add(entry);
            }
        }
        if (entry != null && (included || !named)) {
            runs.addFirst(new ArrayDeque<>(List.of(entry))::poll);
        }
        if (held != null) {
            runs.addFirst(held.read(false));
        }
        return named;
    }

    private static int side(Stamp entry, Cursor cursor) {
        Long seqnum = cursor.seqnum();
        return seqnum != null && entry.seqnumId().equals(cursor.seqnumId())
                ? Long.compareUnsigned(entry.seqnum(), seqnum)
                : 0;
    }

    @Override
    public @Nullable RawEntry next() {
        while (!runs.isEmpty()) {
            RawEntry entry = source.next(runs.getFirst());
            if (entry == null) {
                runs.removeFirst();
                continue;
            }
            long date = entry.stamp().realtime();
            seeking = seeking
                    && plan.start() instanceof Start.Time(long start)
                    && (plan.backwards() ? date > start : date < start);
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

    @Override
    public boolean hasEnded() {
        return runs.isEmpty();
    }

    @Override
    public int notices() {
        return source.idleDescriptor();
    }

    @Override
    public Optional<Duration> patience() {
        return Optional.empty();
    }
}
