package dev.spelunk.systemd.internal.journal.direct;

import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.internal.Installed;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import dev.spelunk.systemd.internal.journal.format.EntryTable;
import dev.spelunk.systemd.internal.journal.format.JournalFile;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Which of two entries of different files comes first, by libsystemd's rules: by number within a sequence number id, by monotonic
 * time within a boot, and else by date. Among three entries these can go round in a circle; {@link Merge} copes with that.
 */
public final class Order {
    // For each boot that ends a file, the file that has its latest entry. From 254 on, libsystemd orders the
    // boots of one machine by that entry's date. We follow the installed one, so that a cursor means the same to both.
    private final Map<Id128, Ending> endings = new HashMap<>();
    private boolean byBoots = true;

    private static final class Ending {
        final JournalFile file;
        final Stamp last;

        @Nullable
        String machine;

        Ending(JournalFile file, Stamp last) {
            this.file = file;
            this.last = last;
        }

        String machine() {
            machine = machine == null ? file.machine() : machine;
            return machine;
        }
    }

    public Order(List<JournalFile> files) {
        for (JournalFile file : files) {
            if (file.entries().count() > 0) {
                Stamp last = file.entries().stamp(file.entries().count() - 1);
                Ending known = endings.get(last.boot());
                if (known == null || known.last.monotonic() < last.monotonic()) {
                    endings.put(last.boot(), new Ending(file, last));
                }
            }
        }
    }

    /** It is 0 only for an entry and its copy. */
    public int compare(Stamp a, Stamp b) {
        if (a.seqnum() != b.seqnum() && a.seqnumId().equals(b.seqnumId())) {
            return Long.compareUnsigned(a.seqnum(), b.seqnum());
        }
        boolean sameBoot = a.boot().equals(b.boot());
        if (sameBoot && a.monotonic() != b.monotonic()) {
            return Long.compare(a.monotonic(), b.monotonic());
        }
        int order = Long.compare(a.realtime(), b.realtime());
        order = order != 0 ? order : Long.compareUnsigned(a.hash(), b.hash());
        if (sameBoot) {
            return order;
        }
        order = order != 0 ? order : Arrays.compare(words(a.boot()), words(b.boot()));
        return byBoots && isOverruled(a.boot(), b.boot(), order) ? -order : order;
    }

    private boolean isOverruled(Id128 a, Id128 b, int byDate) {
        Ending first = endings.get(a);
        Ending second = endings.get(b);
        if (first == null || second == null || Long.compare(first.last.realtime(), second.last.realtime()) != -byDate) {
            return false;
        }
        byBoots = Installed.isRecent();
        return byBoots && first.machine().equals(second.machine());
    }

    private static long[] words(Id128 id) {
        return new long[] {id.high(), id.low()};
    }

    /** Whether two entries are one, written to two files. Under another number of the same sequence number id, they are not. */
    public static boolean areTwins(Stamp a, Stamp b) {
        return a.hash() == b.hash()
                && a.isSimultaneous(b)
                && (a.seqnum() == b.seqnum() || !a.seqnumId().equals(b.seqnumId()));
    }

    /** The number of an entry that has the times and fields of this one, if it is below {@code limit}; else -1. */
    static int copyIn(JournalFile file, int limit, Stamp entry) {
        EntryTable table = file.entries();
        int at = table.search(
                0,
                limit,
                each -> each.boot().equals(entry.boot())
                        ? each.monotonic() >= entry.monotonic()
                        : each.realtime() >= entry.realtime());
        for (; at < limit && table.stamp(at).isSimultaneous(entry); at++) {
            if (table.stamp(at).hash() == entry.hash()) {
                return at;
            }
        }
        return -1;
    }
}
