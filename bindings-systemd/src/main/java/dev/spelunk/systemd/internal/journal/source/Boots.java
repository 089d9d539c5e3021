package dev.spelunk.systemd.internal.journal.source;

import static java.util.Objects.requireNonNullElse;

import dev.spelunk.fun.Criterion;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Boot;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import dev.spelunk.systemd.internal.journal.plan.Start;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Lists the boots of any source. */
public final class Boots {
    private static final String FIELD = "_BOOT_ID";

    private Boots() {}

    /** Goes from each boot's first entry straight to its last. Dates cannot order boots, since a clock may be wrong. */
    static List<Boot> byLookups(EntrySource source) {
        Map<Id128, Boot> known = new LinkedHashMap<>();
        Plan forwards = Plan.of(false).copying(Set.of());
        Pass pass = source.pass(forwards);
        for (RawEntry entry = pass.next(); entry != null; entry = pass.next()) {
            Boot before = known.get(entry.stamp().boot());
            RawEntry last = entry;
            if (before == null) {
                // Imported entries may lack the field, and are then read one by one.
                last = requireNonNullElse(end(source, entry.stamp().boot().toString(), true), entry);
                pass = source.pass(forwards.startingAt(new Start.AtCursor(last.cursor(), false)));
            }
            known.put(
                    entry.stamp().boot(),
                    new Boot(entry.stamp().boot(), before == null ? time(entry) : before.first(), time(last)));
        }
        List<Boot> boots = new ArrayList<>(known.values());
        for (String id : idsBesides(known.keySet(), source)) {
            RawEntry first = end(source, id, false);
            RawEntry last = end(source, id, true);
            if (first != null
                    && last != null
                    && !known.containsKey(first.stamp().boot())) {
                insertByDate(boots, new Boot(first.stamp().boot(), time(first), time(last)));
            }
        }
        return List.copyOf(boots);
    }

    /** The first or the last entry that has this value; null if there is none. */
    private static @Nullable RawEntry end(EntrySource source, String id, boolean last) {
        Pass pass = source.pass(Plan.of(last)
                .copying(Set.of())
                .narrowed(List.of(Criterion.field(FIELD).equalTo(id))));
        RawEntry entry = pass.next();
        while (entry != null && !Field.of(FIELD, id).equals(entry.first(FIELD))) {
            entry = pass.next();
        }
        return entry;
    }

    private static Set<String> idsBesides(Set<Id128> known, EntrySource source) {
        Set<String> ids = new TreeSet<>();
        try {
            source.values(FIELD).forEach(id -> ids.add(id.toString()));
        } catch (ErrnoException failure) {
            // A damaged index does not spoil the boots that were found by their entries.
            if (failure.errno() != LibC.EBADMSG() && failure.errno() != LibC.EADDRNOTAVAIL()) {
                throw failure;
            }
        }
        known.forEach(id -> ids.remove(id.toString()));
        return ids;
    }

    private static Instant time(RawEntry entry) {
        return Calls.instant(entry.stamp().realtime());
    }

    /** Where the files of several machines are read as one, a whole boot can lie within another. Its date places it. */
    public static void insertByDate(List<Boot> boots, Boot boot) {
        int at = 0;
        while (at < boots.size() && !boots.get(at).first().isAfter(boot.first())) {
            at++;
        }
        boots.add(at, boot);
    }
}
