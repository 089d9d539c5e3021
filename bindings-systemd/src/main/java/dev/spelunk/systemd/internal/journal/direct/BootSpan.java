package dev.spelunk.systemd.internal.journal.direct;

import dev.spelunk.systemd.Boot;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import dev.spelunk.systemd.internal.journal.format.EntryTable;
import dev.spelunk.systemd.internal.journal.format.JournalFile;
import dev.spelunk.systemd.internal.journal.format.Values;
import dev.spelunk.systemd.internal.journal.source.Boots;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The numbers of the first and the last entry that a file has of one boot. */
record BootSpan(JournalFile file, Id128 boot, int first, int last) {
    static List<BootSpan> all(JournalFile file) {
        Map<Id128, BootSpan> spans = new LinkedHashMap<>();
        int count = file.entries().count();
        Values values = file.index().values("_BOOT_ID");
        long listed = 0;
        boolean sound = true;
        while (sound && values.next()) {
            int[] ends = {-1, -1};
            sound = file.index().ends(values.data(), number -> {
                ends[0] = ends[0] < 0 ? number : ends[0];
                ends[1] = number;
            });
            add(spans, file, ends[0]);
            add(spans, file, ends[1]);
            listed += file.index().count(values.data());
        }
        // Imported entries may lack the field, and then have to be gone through one by one.
        boolean covered = sound && values.isComplete() && listed >= count;
        for (int number = covered ? count - 1 : 0; number < count; number++) {
            add(spans, file, number);
        }
        return new ArrayList<>(spans.values());
    }

    private static void add(Map<Id128, BootSpan> spans, JournalFile file, int number) {
        if (number >= 0 && file.entries().offset(number) > 0) {
            Id128 boot = file.entries().stamp(number).boot();
            BootSpan known = spans.getOrDefault(boot, new BootSpan(file, boot, number, number));
            spans.put(boot, new BootSpan(file, boot, Math.min(known.first, number), Math.max(known.last, number)));
        }
    }

    /** A boot with its spans in all the files. */
    private static final class Whole {
        final List<BootSpan> spans = new ArrayList<>();
        Stamp first;
        Stamp last;

        Whole(Stamp any) {
            first = any;
            last = any;
        }

        void add(BootSpan span, Order order) {
            Stamp start = span.file.entries().stamp(span.first);
            Stamp end = span.file.entries().stamp(span.last);
            first = spans.isEmpty() || order.compare(start, first) < 0 ? start : first;
            last = spans.isEmpty() || order.compare(end, last) > 0 ? end : last;
            spans.add(span);
        }

        /** Its first entry after another boot's, or null. */
        @Nullable
        Stamp after(Stamp other, Order order) {
            if (order.compare(last, other) < 0 || order.compare(first, other) > 0) {
                return order.compare(last, other) < 0 ? null : first;
            }
            Stamp least = last;
            for (BootSpan span : spans) {
                EntryTable entries = span.file.entries();
                int at = entries.search(span.first, span.last + 1, each -> order.compare(each, other) > 0);
                least = at <= span.last && order.compare(entries.stamp(at), least) < 0 ? entries.stamp(at) : least;
            }
            return least;
        }

        Boot boot() {
            return new Boot(first.boot(), Calls.instant(first.realtime()), Calls.instant(last.realtime()));
        }
    }

    /** The boots in journalctl's order: after each comes the one that has the entry after its last. */
    static List<Boot> boots(List<JournalFile> files, Order order) {
        Map<Id128, Whole> left = new LinkedHashMap<>();
        for (JournalFile file : files) {
            for (BootSpan span : all(file)) {
                left.computeIfAbsent(span.boot, _ -> new Whole(file.entries().stamp(span.first)))
                        .add(span, order);
            }
        }
        List<Boot> boots = new ArrayList<>();
        // Each step looks at every boot, which would take too long for the thousands that no machine has.
        for (Whole at = left.size() > 5000 ? null : next(left, null, order);
                at != null;
                at = next(left, at.last, order)) {
            left.remove(at.first.boot());
            boots.add(at.boot());
        }
        List<Boot> others = new ArrayList<>();
        left.values().forEach(whole -> others.add(whole.boot()));
        if (boots.isEmpty()) {
            others.sort(Comparator.comparing(Boot::first));
            return List.copyOf(others);
        }
        others.forEach(boot -> Boots.insertByDate(boots, boot));
        return List.copyOf(boots);
    }

    private static @Nullable Whole next(Map<Id128, Whole> boots, @Nullable Stamp after, Order order) {
        Whole next = null;
        Stamp least = null;
        for (Whole each : boots.values()) {
            Stamp first = after == null ? each.first : each.after(after, order);
            if (first != null && (least == null || order.compare(first, least) < 0)) {
                next = each;
                least = first;
            }
        }
        return next;
    }
}
