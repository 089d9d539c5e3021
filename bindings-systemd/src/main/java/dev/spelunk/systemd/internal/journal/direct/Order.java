package dev.spelunk.systemd.internal.journal.direct;

import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.internal.Installed;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import dev.spelunk.systemd.internal.journal.format.EntryTable;
import dev.spelunk.systemd.internal.journal.format.JournalFile;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Which of two entries of different files comes first. That is {@link Stamp#compare}, but for two cases that take knowledge
 * of the files. Among three entries it can go round in a circle, and {@link Merge} copes with that.
 */
final class Order {
    private final List<JournalFile> files;
    private final Map<Id128, Boolean> rewound = new HashMap<>();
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

    Order(List<JournalFile> files) {
        this.files = files;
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
    int compare(Stamp a, Stamp b) {
        int order = Stamp.compare(a, b);
        if (a.isNumberedWith(b)) {
            return order;
        }
        boolean overruled = a.boot().equals(b.boot())
                ? Long.compare(a.realtime(), b.realtime()) == -order && order != 0 && isRewound(a.boot())
                : byBoots && isOverruled(a.boot(), b.boot(), order);
        return overruled ? -order : order;
    }

    /**
     * Whether a boot's monotonic clock went back while the wall clock went on, as after a snapshot of a virtual machine was
     * restored. Its entries then go by date. This reads every timestamp, so ask only where the two clocks disagree.
     */
    boolean isRewound(Id128 boot) {
        return rewound.computeIfAbsent(boot, this::findRewind);
    }

    private boolean findRewind(Id128 boot) {
        List<BootSpan> spans = files.stream()
                .flatMap(file -> BootSpan.all(file).stream())
                .filter(span -> span.boot().equals(boot))
                .toList();
        for (BootSpan span : spans) {
            EntryTable entries = span.file().entries();
            Stamp before = entries.stamp(span.first());
            for (int number = span.first() + 1; number <= span.last(); number++) {
                Stamp next = entries.stamp(number);
                if (isRewind(before, next)) {
                    return true;
                }
                before = next;
            }
            // journald starts a new file when it sees a clock go back.
            for (BootSpan other : spans) {
                if (isRewind(before, other.file().entries().stamp(other.first()))) {
                    return true;
                }
            }
        }
        return false;
    }

    private static boolean isRewind(Stamp before, Stamp after) {
        return before.isNumberedWith(after)
                && Stamp.compare(before, after) < 0
                && before.boot().equals(after.boot())
                && after.monotonic() < before.monotonic()
                && after.realtime() > before.realtime();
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
