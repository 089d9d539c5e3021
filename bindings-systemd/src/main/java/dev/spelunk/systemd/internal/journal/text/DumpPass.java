package dev.spelunk.systemd.internal.journal.text;

import dev.spelunk.systemd.internal.journal.entry.Label;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import dev.spelunk.systemd.internal.journal.plan.Route;
import dev.spelunk.systemd.internal.journal.plan.Start;
import dev.spelunk.systemd.internal.journal.source.LivePass;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A route along entries that can only be gone through one by one. Followed, it ends where they do. */
final class DumpPass implements LivePass {
    private final Route route;
    private final DumpSource source;
    private final Deque<Entries> runs = new ArrayDeque<>();
    private boolean seeking;
    private boolean found = true;

    DumpPass(Entries entries, Route route, DumpSource source) {
        this.route = route;
        this.source = source;
        runs.add(entries);
        seeking = route.start() instanceof Start.Time;
        if (route.start() instanceof Start.Cursor cursor) {
            found = seek(entries, Label.parse(cursor.label()), cursor.included());
        }
    }

    /** Entries that cannot be told to lie before the cursor are held back, to be given if its own entry never comes. */
    private boolean seek(Entries entries, Label label, boolean included) {
        Spool held = null;
        RawEntry entry = entries.next();
        boolean named = false;
        for (; entry != null; entry = entries.next()) {
            named = label.names(entry.stamp()) || label.namesCopy(entry.stamp());
            int side = (route.backwards() ? -1 : 1) * side(entry.stamp(), label);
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

    private static int side(Stamp entry, Label label) {
        Long seqnum = label.seqnum();
        return seqnum != null && entry.series().equals(label.series())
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
                    && route.start() instanceof Start.Time(long start)
                    && (route.backwards() ? date > start : date < start);
            if (seeking) {
                continue;
            } else if (!route.endsAt(date)) {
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
