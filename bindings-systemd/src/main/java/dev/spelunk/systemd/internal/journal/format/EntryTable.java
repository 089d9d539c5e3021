package dev.spelunk.systemd.internal.journal.format;

import static dev.spelunk.systemd.internal.journal.format.Format.*;

import dev.spelunk.systemd.internal.journal.entry.Stamp;
import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The entries of a file by number, from 0, in the order of writing. The file's own chain of arrays serves until it
 * proves damaged; from then on a table that {@link Salvage} has mended does.
 */
public final class EntryTable {
    private static final int MOST_ENTRIES = 1 << 27;
    private static final int MOST_ARRAYS = 4096;

    private final JournalFile file;
    private long[] arrays = new long[8];
    // The number of the first entry of each array, and then the end of the last.
    private int[] starts = new int[9];
    private int arrayCount;
    private int recent;
    // For a lost entry, the negated offset of an intact neighbour.
    private long @Nullable [] mended;
    private int count;
    private long claimed = -1;
    private long tailAt;
    private long tailWord = SIGNATURE;
    private @Nullable Stamp first;
    private @Nullable Stamp last;

    EntryTable(JournalFile file) {
        this.file = file;
    }

    public int count() {
        return count;
    }

    /** Whether the header counts entries that are not all there. */
    public boolean isShort() {
        return count < claimed;
    }

    boolean isStale() {
        return file.bytes.u64(ENTRY_COUNT) != claimed;
    }

    /** Whether the end of the last entry is as it was, which a cut anywhere before it would change. */
    boolean hasItsTail() {
        return file.bytes.u64(tailAt) == tailWord;
    }

    void load(long stated, boolean live) {
        if (stated == claimed && stated == count) {
            return;
        }
        claimed = stated;
        int wanted = Math.clamp(stated, 0, MOST_ENTRIES);
        chain(wanted + 1);
        boolean unfinished = (live || file.isOnline()) && wanted > 0 && !isWhole(wanted - 1);
        int sound = unfinished && (wanted == 1 || isWhole(wanted - 2)) ? wanted - 1 : wanted;
        boolean uncounted = file.isEntry(stored(wanted)) && !file.isOnline() && !isStale();
        if (mended != null || uncounted || (sound > 0 && !file.isEntry(stored(sound - 1)))) {
            long[] table =
                    Salvage.table(file, this, Math.min(wanted, starts[arrayCount]), uncounted ? MOST_ENTRIES : wanted);
            mended = table;
            sound = live && table.length > 0 && !hasAllItems(table[table.length - 1]) ? table.length - 1 : table.length;
        }
        if (sound != stated && (!live || sound != stated - 1)) {
            file.note(
                    "it has " + sound + " entries of " + Long.toUnsignedString(stated)
                            + (file.isTruncated() ? ", and is truncated" : ", and is damaged"),
                    file.isTruncated() ? file.bytes.size : sound == 0 ? ENTRY_COUNT : Math.abs(offset(sound - 1)));
        }
        if (mended != null && !live) {
            file.note("its table of entries is damaged", file.bytes.u64(ENTRY_ARRAY));
        }
        count = sound;
        first = null;
        last = null;
        long tail = count == 0 ? 0 : Math.abs(offset(count - 1));
        if (tail != 0) {
            tailAt = tail + Math.max(0, file.sizeOf(tail, ENTRY, ENTRY_ITEMS) - Long.BYTES);
            tailWord = file.bytes.u64(tailAt);
        }
    }

    private boolean isWhole(int number) {
        return hasAllItems(stored(number));
    }

    private boolean hasAllItems(long entry) {
        return file.isEntry(entry) && file.fieldCount(entry) > 0 && file.data(entry, file.fieldCount(entry) - 1) != 0;
    }

    /** Follows the chain until it holds so many entries, or ends. Offsets have to rise, so it cannot loop. */
    private void chain(int wanted) {
        while (starts[arrayCount] < wanted && arrayCount < MOST_ARRAYS) {
            long before = arrayCount == 0 ? 0 : arrays[arrayCount - 1];
            long array = file.bytes.u64(before == 0 ? ENTRY_ARRAY : before + ARRAY_NEXT);
            long capacity = array > before ? file.capacity(array) : 0;
            if (capacity == 0) {
                return;
            }
            if (arrayCount == arrays.length) {
                arrays = Arrays.copyOf(arrays, arrayCount * 2);
                starts = Arrays.copyOf(starts, arrayCount * 2 + 1);
            }
            arrays[arrayCount] = array;
            starts[arrayCount + 1] = (int) Math.min(MOST_ENTRIES + 1, starts[arrayCount] + capacity);
            arrayCount++;
        }
    }

    /** What the chain holds for an entry, unchecked; 0 beyond its end. */
    long stored(int number) {
        int array = recent;
        if (number < starts[array] || number >= starts[array + 1]) {
            if (number >= starts[arrayCount]) {
                return 0;
            }
            array = arrayCount - 1;
            while (number < starts[array]) {
                array--;
            }
            recent = array;
        }
        return file.item(arrays[array], number - starts[array]);
    }

    /** An entry's offset. It is not positive for one that is lost. */
    public long offset(int number) {
        long[] table = mended;
        if (table == null) {
            long entry = stored(number);
            if (file.isEntry(entry)) {
                return entry;
            }
            file.note("entry " + (number + 1) + " is damaged", entry);
            table = Salvage.table(file, this, count, count);
            mended = table;
        }
        return number < table.length ? table[number] : table.length == 0 ? 0 : -table[table.length - 1];
    }

    /** An entry's stamp. A lost one has a neighbour's, so that searches pass over it. */
    public Stamp stamp(int number) {
        if (number == 0) {
            first = first == null ? read(0) : first;
            return first;
        } else if (number == count - 1) {
            last = last == null ? read(number) : last;
            return last;
        }
        return read(number);
    }

    private Stamp read(int number) {
        long entry = Math.abs(offset(number));
        return entry == 0 ? new Stamp(file.seqnumId(), 0, file.id(), 0, 0, 0) : file.stamp(entry);
    }

    /** The first number from {@code from} up to {@code to} whose stamp passes a test that all later ones pass too. */
    public int search(int from, int to, Predicate<Stamp> isBeyond) {
        int low = from;
        for (int high = to; low < high; ) {
            int middle = (low + high) >>> 1;
            if (isBeyond.test(stamp(middle))) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    /** The number of the entry at an offset, looked for near {@code guess}; the count if it is later, and else -1. */
    public int numberOf(long entry, int guess) {
        if (count == 0) {
            return 0;
        }
        int low = Math.clamp(guess, 0, count - 1);
        int high = low;
        for (int stride = 1; low > 0 && near(low) > entry; stride *= 2) {
            high = low;
            low = Math.max(0, low - stride);
        }
        for (int stride = 1; high < count - 1 && near(high) < entry; stride *= 2) {
            low = high;
            high = Math.min(count - 1, high + stride);
        }
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (near(middle) >= entry) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        long found = near(low);
        return found == entry ? low : low == count - 1 && found < entry ? count : -1;
    }

    private long near(int number) {
        return mended == null ? stored(number) : Math.abs(offset(number));
    }
}
