package dev.spelunk.systemd.internal.journal.text;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.systemd.internal.journal.direct.Order;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** Several runs of entries as one, each in its own order. A copy comes once, and a run that fails does so after all the others. */
final class Interleaving implements Entries {
    private record Head(RawEntry entry, Entries rest) {}

    private final Order order = new Order(List.of());
    private final PriorityQueue<Head> heads =
            new PriorityQueue<>((a, b) -> order.compare(a.entry.stamp(), b.entry.stamp()));
    private @Nullable Head last;
    private @Nullable ErrnoException failure;

    Interleaving(List<Entries> runs) {
        runs.forEach(this::advance);
    }

    private void advance(Entries run) {
        try {
            RawEntry entry = run.next();
            if (entry != null) {
                heads.add(new Head(entry, run));
            }
        } catch (ErrnoException e) {
            failure = failure == null ? e : failure;
        }
    }

    @Override
    public @Nullable RawEntry next() {
        for (Head head = heads.poll(); head != null; head = heads.poll()) {
            advance(head.rest);
            Stamp stamp = head.entry.stamp();
            if (last == null
                    || last.rest.equals(head.rest)
                    || stamp.hash() == 0
                    || !Order.areTwins(stamp, last.entry.stamp())) {
                last = head;
                return head.entry;
            }
        }
        if (failure != null) {
            throw failure;
        }
        return null;
    }
}
