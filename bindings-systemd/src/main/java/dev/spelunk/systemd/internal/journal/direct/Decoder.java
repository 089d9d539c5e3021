package dev.spelunk.systemd.internal.journal.direct;

import static java.util.Objects.requireNonNull;

import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.format.JournalFile;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Copies entries out of their files. A small field that recurs is copied once, and kept in a table of bounded size. */
final class Decoder {
    private static final int MOST_SLOTS = 1 << 16;
    private static final int MOST_KEPT_BYTES = 2 << 20;
    private static final int LARGEST_SHARED = 512;
    // Stands for a field that is damaged or not asked for.
    private static final Field NONE = requireNonNull(Field.of(new byte[] {'_', '='}, false));
    private static final Field[] NO_FIELDS = {};

    private final byte @Nullable [][] prefixes;
    // The place of a field in all the files, in the slot of its hash or the next free one.
    private long[] places = new long[256];
    private Field[] fields = new Field[256];
    private int kept;
    private int keptBytes;
    private long copied;

    /** With {@code prefixes}, it copies just the fields that start so. */
    Decoder(byte @Nullable [][] prefixes) {
        this.prefixes = prefixes;
    }

    /** How many bytes it has copied so far. */
    long copied() {
        return copied;
    }

    /** The entry with the fields that are intact; null if there are none. */
    @SuppressWarnings("ReferenceEquality")
    @Nullable
    RawEntry read(JournalFile file, int number) {
        long entry = file.entries().offset(number);
        if (entry <= 0) {
            return null;
        }
        int count = prefixes != null && prefixes.length == 0 ? 0 : file.fieldCount(entry);
        Field[] found = count == 0 ? NO_FIELDS : new Field[count];
        int size = 0;
        long limit = copied + JournalFile.LARGEST_ENTRY;
        for (int i = 0; i < count; i++) {
            long data = file.data(entry, i);
            long place = file.placeOf(data);
            int mask = places.length - 1;
            int slot = (int) (place * 0x9E37_79B9_7F4A_7C15L >>> 48) & mask;
            while (places[slot] != place && places[slot] != 0) {
                slot = slot + 1 & mask;
            }
            Field field = places[slot] == place ? fields[slot] : load(file, data, slot);
            if (copied > limit) {
                file.note(JournalFile.tooLarge("an entry is"), entry);
                break;
            } else if (field != NONE) {
                found[size++] = field;
            }
        }
        return size == 0 && prefixes == null
                ? null
                : new RawEntry(file.stamp(entry), null, size == count ? found : Arrays.copyOf(found, size));
    }

    private Field load(JournalFile file, long data, int slot) {
        boolean wanted = prefixes == null || file.mayStartWith(data, prefixes);
        byte[] pair = wanted ? file.pair(data) : null;
        boolean shared =
                (wanted && pair == null) || ((pair == null || pair.length <= LARGEST_SHARED) && file.isRepeated(data));
        Field field = pair == null ? NONE : Field.of(pair, shared);
        if (field == null) {
            file.note("a field has no valid name", data);
            field = NONE;
        }
        copied += pair == null ? 0 : pair.length;
        if (shared) {
            places[slot] = file.placeOf(data);
            fields[slot] = field;
            keptBytes += field.pair().length;
            if (++kept > places.length / 3 || keptBytes > MOST_KEPT_BYTES) {
                places = new long[Math.min(MOST_SLOTS, places.length * 4)];
                fields = new Field[places.length];
                kept = 0;
                keptBytes = 0;
            }
        }
        return field;
    }
}
