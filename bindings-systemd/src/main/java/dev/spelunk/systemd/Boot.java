package dev.spelunk.systemd;

import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.Matches;
import dev.spelunk.systemd.internal.RawEntry;
import dev.spelunk.systemd.internal.Reader;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * One boot of a machine, as far as a journal has recorded it.
 *
 * @param id the value of its entries' {@code _BOOT_ID}
 * @param first when its first entry was made
 * @param last when its last entry was made
 */
public record Boot(Id128 id, Instant first, Instant last) {
    private static final byte[][] NO_FIELDS = {};

    /** Goes from each boot's first entry straight to its last. Dates cannot order boots: a clock may be wrong. */
    static List<Boot> allOf(Reader reader) {
        Map<Id128, Boot> boots = new LinkedHashMap<>();
        while (reader.step(false)) {
            RawEntry first = reader.read(NO_FIELDS);
            if (first != null) {
                Boot known = boots.get(first.bootId());
                RawEntry last = known == null ? moveToLast(reader, first) : first;
                Instant start = known == null ? Calls.instant(first.realtime()) : known.first();
                boots.put(first.bootId(), new Boot(first.bootId(), start, Calls.instant(last.realtime())));
            }
            reader.requireIntact("sd_journal_next");
        }
        return List.copyOf(boots.values());
    }

    private static RawEntry moveToLast(Reader reader, RawEntry first) {
        reader.narrow(Matches.of("_BOOT_ID", first.bootId().toString()));
        reader.seekEnd(true);
        RawEntry last = reader.step(true) ? reader.read(NO_FIELDS) : null;
        reader.widen();
        if (last != null) {
            return last;
        }
        // Imported entries may lack the field, and then have to be gone through one by one.
        reader.seekCursor(first.cursor());
        reader.step(false);
        return first;
    }
}
