package dev.spelunk.systemd.internal.journal.source;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.systemd.internal.journal.entry.Entries;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Several runs of entries as one, each in its own order. Of an entry and its copies, that of the earliest run comes. A run that fails does so after all the
 * others. When every run has found nothing, the next call asks them all again.
 */
public final class Interleaving implements Entries {
    private record Head(RawEntry entry, int run) {}

    private final List<? extends Entries> runs;
    private final PriorityQueue<Head> heads;
    private @Nullable Head last;
    private @Nullable ErrnoException failure;

    public Interleaving(List<? extends Entries> runs, boolean backwards) {
        Comparator<Head> forwards = (a, b) -> Stamp.compare(a.entry.stamp(), b.entry.stamp());
        this.runs = runs;
        this.heads = new PriorityQueue<>((backwards ? forwards.reversed() : forwards).thenComparingInt(Head::run));
    }

    private void advance(int run) {
        try {
            RawEntry entry = runs.get(run).next();
            if (entry != null) {
                heads.add(new Head(entry, run));
            }
        } catch (ErrnoException e) {
            failure = failure == null ? e : failure;
        }
    }

    @Override
    public @Nullable RawEntry next() {
        if (heads.isEmpty() && failure == null) {
            IntStream.range(0, runs.size()).forEach(this::advance);
        }
        for (Head head = heads.poll(); head != null; head = heads.poll()) {
            advance(head.run);
            if (last == null || last.run == head.run || !head.entry.stamp().isCopyOf(last.entry.stamp())) {
                last = head;
                return head.entry;
            }
        }
        ErrnoException due = failure;
        failure = null;
        if (due != null) {
            throw due;
        }
        return null;
    }
}
