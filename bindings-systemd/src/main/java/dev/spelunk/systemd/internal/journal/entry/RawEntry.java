package dev.spelunk.systemd.internal.journal.entry;

import org.jspecify.annotations.Nullable;

/**
 * An entry, with nothing decoded. The array never changes.
 *
 * @param givenCursor the cursor as a source gave it; null if it is the one that the stamp spells
 */
@SuppressWarnings("ArrayRecordComponent")
public record RawEntry(Stamp stamp, @Nullable String givenCursor, Field[] fields) {
    public String cursor() {
        return givenCursor == null ? stamp.cursor() : givenCursor;
    }

    /** The place of the first field of this name from {@code from} on, or -1. */
    public int find(String name, int from) {
        for (int at = from; at < fields.length; at++) {
            if (fields[at].isCalled(name)) {
                return at;
            }
        }
        return -1;
    }

    /** The first field of this name, or null. */
    public @Nullable Field first(String name) {
        int at = find(name, 0);
        return at < 0 ? null : fields[at];
    }
}
