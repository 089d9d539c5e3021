package dev.spelunk.systemd.internal.journal.library;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.systemd.Boot;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.source.Boots;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Finds the boots of a journal without reading the entries in between. */
final class BootSearch {
    private static final String FIELD = "_BOOT_ID";
    private static final byte[][] NO_FIELDS = {};

    private BootSearch() {}

    static List<Boot> all(Reader reader) {
        Map<Id128, Boot> known = inOrder(reader);
        List<Boot> boots = new ArrayList<>(known.values());
        // Where the files of several machines are read as one, a whole boot can lie within another.
        for (String id : otherIds(reader, known.keySet())) {
            Boot boot = moveToLast(reader, id);
            if (boot != null && known.putIfAbsent(boot.id(), boot) == null) {
                Boots.insertByDate(boots, boot);
            }
        }
        return List.copyOf(boots);
    }

    /** Goes from each boot's first entry straight to its last. Dates cannot order boots: a clock may be wrong. */
    private static Map<Id128, Boot> inOrder(Reader reader) {
        Map<Id128, Boot> boots = new LinkedHashMap<>();
        while (reader.step(false)) {
            RawEntry entry = reader.read(NO_FIELDS);
            if (entry != null) {
                Boot known = boots.get(entry.stamp().boot());
                boots.put(
                        entry.stamp().boot(),
                        known == null ? skipBoot(reader, entry) : new Boot(known.id(), known.first(), time(entry)));
            }
            reader.requireIntact("sd_journal_next");
        }
        return boots;
    }

    private static Boot skipBoot(Reader reader, RawEntry entry) {
        Boot boot = moveToLast(reader, entry.stamp().boot().toString());
        if (boot != null) {
            return boot;
        }
        // Imported entries may lack the field, and then have to be gone through one by one.
        reader.seekCursor(entry.cursor());
        reader.step(false);
        return new Boot(entry.stamp().boot(), time(entry), time(entry));
    }

    /** The boot whose entries have this value, with the reader at the last of them; null if there are none. */
    private static @Nullable Boot moveToLast(Reader reader, String id) {
        reader.narrow(Matches.of(FIELD, id));
        RawEntry first = atEnd(reader, false);
        RawEntry last = atEnd(reader, true);
        reader.widen();
        return first == null || last == null ? null : new Boot(first.stamp().boot(), time(first), time(last));
    }

    private static @Nullable RawEntry atEnd(Reader reader, boolean tail) {
        reader.seekEnd(tail);
        return reader.step(tail) ? reader.read(NO_FIELDS) : null;
    }

    private static List<String> otherIds(Reader reader, Set<Id128> known) {
        Set<String> ids = new TreeSet<>();
        reader.queryValues(FIELD);
        try {
            for (byte[] id = reader.nextValue(FIELD); id != null; id = reader.nextValue(FIELD)) {
                ids.add(new String(id, UTF_8));
            }
        } catch (ErrnoException failure) {
            // A damaged index does not spoil the boots that were found by their entries.
            if (!Reader.isDamage(-failure.errno())) {
                throw failure;
            }
        }
        known.forEach(id -> ids.remove(id.toString()));
        return List.copyOf(ids);
    }

    private static Instant time(RawEntry entry) {
        return Calls.instant(entry.stamp().realtime());
    }
}
