package dev.spelunk.systemd.internal.read;

import static java.util.Objects.requireNonNull;

import dev.spelunk.systemd.internal.entry.Field;
import dev.spelunk.systemd.internal.entry.RawEntry;
import dev.spelunk.systemd.internal.file.JournalFile;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Copies entries out of their files. A small field that recurs is copied once, and kept in a table of fixed size. */
final class Decoder {
    private static final int MOST_SLOTS = 1 << 14;
    private static final int LARGEST_SHARED = 512;
    // Stands for a field that is damaged or not asked for.
    private static final Field NONE = requireNonNull(Field.of(new byte[] {'_', '='}, false));
    private static final Field[] NO_FIELDS = {};

    private final byte @Nullable [][] prefixes;
    private long[] offsets = new long[256];
    private @Nullable JournalFile[] files = new JournalFile[256];
    private Field[] fields = new Field[256];
    private int misses;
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
        int salt = file.id().hashCode();
        for (int i = 0; i < count; i++) {
            long data = file.data(entry, i);
            int slot = ((int) (data >>> 3) + salt) * 0x9E37_79B9 >>> 18 & offsets.length - 1;
            Field field = offsets[slot] == data && files[slot] == file ? fields[slot] : load(file, data, slot);
            if (copied > limit) {
                file.note(JournalFile.tooLarge("an entry is"), entry);
                break;
            } else if (field != NONE) {
                found[size++] = field;
            }
        }
        if (misses > offsets.length / 4 && offsets.length < MOST_SLOTS) {
            offsets = new long[offsets.length * 8];
            files = new JournalFile[offsets.length];
            fields = new Field[offsets.length];
        }
        return size == 0 && prefixes == null
                ? null
                : new RawEntry(file.stamp(entry), null, size == count ? found : Arrays.copyOf(found, size));
    }

    private Field load(JournalFile file, long data, int slot) {
        byte[] pair = prefixes == null || file.mayStartWith(data, prefixes) ? file.pair(data) : null;
        boolean shared = pair == null || (pair.length <= LARGEST_SHARED && file.isRepeated(data));
        Field field = pair == null ? NONE : Field.of(pair, shared);
        if (field == null) {
            file.note("a field has no valid name", data);
            field = NONE;
        }
        copied += pair == null ? 0 : pair.length;
        if (shared) {
            misses++;
            offsets[slot] = data;
            files[slot] = file;
            fields[slot] = field;
        }
        return field;
    }
}
