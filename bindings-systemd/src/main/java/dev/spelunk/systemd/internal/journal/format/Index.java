package dev.spelunk.systemd.internal.journal.format;

import static dev.spelunk.systemd.internal.journal.format.Format.*;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A file's hash tables, and the list of entries that it keeps for each value. Wherever they are damaged, or run ahead of
 * the mapping of a file that is being written, the answer is that they cannot tell, and the caller reads the entries.
 *
 * <p>A writer lists an entry under its values last of all, and gives up on that when the file is full. So the last entry
 * of any file may be missing from some lists. This class adds it to those.
 */
public final class Index {
    /** In place of an offset: the index cannot tell. */
    public static final long UNKNOWN = -1;

    private static final int LARGE = 1024;
    private static final int LONGEST_NAME = 256;

    private final JournalFile file;
    // The offsets of the last entry's data, sorted.
    private long @Nullable [] ofLastEntry;

    Index(JournalFile file) {
        this.file = file;
    }

    /** The offset of this {@code NAME=value}; 0 if the file lacks it, or {@link #UNKNOWN}. */
    public long find(byte[] pair) {
        return find(DATA_TABLE, DATA, pair);
    }

    /** The distinct values of a field. */
    public Values values(String field) {
        long object = find(FIELD_TABLE, FIELD, field.getBytes(ISO_8859_1));
        // Early writers kept no objects for the names.
        boolean unknown = object == UNKNOWN || (object == 0 && !hasNames());
        return new Values(file, unknown ? UNKNOWN : object == 0 ? 0 : file.bytes.u64(object + FIELD_FIRST_DATA));
    }

    /** Whether some compressed data may be of one of these fields, each given with its {@code =}. */
    boolean mayBeOf(long data, byte[][] prefixes) {
        // The values of a field are chained from the newest to the oldest, which comes just before the field's name.
        long oldest = data;
        for (int steps = 0; steps < 64; steps++) {
            long older = file.bytes.u64(oldest + DATA_NEXT_OF_FIELD);
            if (older == 0 || older >= oldest || file.sizeOf(older, DATA, file.payloadStart + 1) == 0) {
                break;
            } else if (file.bytes.u8(older + OBJECT_FLAGS) == 0) {
                return file.mayStartWith(older, prefixes);
            }
            oldest = older;
        }
        long name = oldest + file.bytes.u64(oldest + OBJECT_SIZE) + 7 & -8;
        long length = file.sizeOf(name, FIELD, FIELD_NAME + 1) - FIELD_NAME;
        if (length <= 0 || length > LONGEST_NAME || file.bytes.u64(oldest + DATA_NEXT_OF_FIELD) != 0) {
            return true;
        }
        byte[] prefix = Arrays.copyOf(file.bytes.copy(name + FIELD_NAME, (int) length), (int) length + 1);
        prefix[(int) length] = '=';
        return Arrays.stream(prefixes).anyMatch(each -> Arrays.equals(each, prefix));
    }

    private boolean hasNames() {
        long buckets = buckets(FIELD_TABLE);
        for (long bucket = 0; bucket < Math.min(buckets, 1 << 16); bucket++) {
            if (file.bytes.u64(file.bytes.u64(FIELD_TABLE) + bucket * BUCKET_SIZE) != 0) {
                return true;
            }
        }
        return false;
    }

    /** Gives the name of each field. Returns false if it cannot tell them all. */
    public boolean names(Consumer<String> action) {
        long buckets = buckets(FIELD_TABLE);
        if (buckets > 1 << 16 || !hasNames()) {
            return false;
        }
        for (long bucket = 0; bucket < buckets; bucket++) {
            long object = file.bytes.u64(file.bytes.u64(FIELD_TABLE) + bucket * BUCKET_SIZE);
            for (long before = 0; object != 0; before = object, object = file.bytes.u64(object + NEXT_IN_BUCKET)) {
                long length = object > before ? file.sizeOf(object, FIELD, FIELD_NAME + 1) - FIELD_NAME : 0;
                byte[] name = length <= 0 || length > LONGEST_NAME
                        ? null
                        : file.bytes.copy(object + FIELD_NAME, (int) length);
                if (name == null || Long.remainderUnsigned(hash(name), buckets) != bucket) {
                    reportDamage(object);
                    return false;
                }
                action.accept(new String(name, ISO_8859_1));
            }
        }
        return true;
    }

    private long buckets(int table) {
        long start = file.bytes.u64(table);
        long size = file.bytes.u64(table + 8);
        boolean sound = start >= file.headerSize && (start & 7) == 0 && size > 0 && size <= file.bytes.size - start;
        return sound ? size / BUCKET_SIZE : 0;
    }

    private long hash(byte[] key) {
        return (file.bytes.u32(INCOMPATIBLE_FLAGS) & KEYED_HASH) == 0
                ? Hashes.unkeyed(key)
                : Hashes.keyed(
                        key,
                        Long.reverseBytes(file.id().high()),
                        Long.reverseBytes(file.id().low()));
    }

    private long find(int table, int type, byte[] key) {
        long buckets = buckets(table);
        if (buckets == 0) {
            reportDamage(table);
            return UNKNOWN;
        }
        long hash = hash(key);
        long bucket = Long.remainderUnsigned(hash, buckets);
        long head = file.bytes.u64(table) + bucket * BUCKET_SIZE;
        long before = 0;
        for (long object = file.bytes.u64(head); object != 0; object = file.bytes.u64(object + NEXT_IN_BUCKET)) {
            long size = object > before ? file.sizeOf(object, type, FIELD_NAME + 1) : 0;
            if (size == 0 || Long.remainderUnsigned(file.bytes.u64(object + HASH), buckets) != bucket) {
                reportDamage(object);
                return UNKNOWN;
            } else if (file.bytes.u64(object + HASH) == hash) {
                byte[] found = type == DATA
                        ? file.pair(object)
                        : file.bytes.copy(object + FIELD_NAME, (int) Math.min(size - FIELD_NAME, LONGEST_NAME));
                if (Arrays.equals(found, key)) {
                    return object;
                }
            }
            before = object;
        }
        if (before != file.bytes.u64(head + 8)) {
            reportDamage(head);
            return UNKNOWN;
        }
        return 0;
    }

    /** How many entries have the data at an offset that this index gave, by the file's own count. */
    public long count(long data) {
        return file.bytes.u64(data + DATA_ENTRY_COUNT) + (lacksLastEntry(data) ? 1 : 0);
    }

    /** Gives, in order, the number of each entry that has some data. Returns false if it cannot tell them all. */
    public boolean entries(long data, IntConsumer action) {
        return list(data, false, action);
    }

    /** As {@link #entries}, but it may leave out any between the first and the last. */
    public boolean ends(long data, IntConsumer action) {
        return list(data, !file.isOnline(), action);
    }

    /** Whether the last entry is missing from the list of any of its values. */
    public boolean isLastEntryHalfLinked() {
        return Arrays.stream(ofLastEntry()).anyMatch(this::lacksLastEntry);
    }

    void forgetLastEntry() {
        ofLastEntry = null;
    }

    private long[] ofLastEntry() {
        if (ofLastEntry == null) {
            int count = file.entries().count();
            long entry = count == 0 ? 0 : file.entries().offset(count - 1);
            long[] data = new long[entry > 0 ? file.fieldCount(entry) : 0];
            for (int i = 0; i < data.length; i++) {
                data[i] = file.data(entry, i);
            }
            Arrays.sort(data);
            ofLastEntry = data;
        }
        return ofLastEntry;
    }

    private boolean isInLastEntry(long data) {
        return Arrays.binarySearch(ofLastEntry(), data) >= 0 && file.sizeOf(data, DATA, file.payloadStart + 1) > 0;
    }

    private boolean lacksLastEntry(long data) {
        if (!isInLastEntry(data)) {
            return false;
        }
        int[] last = {-1};
        boolean sound = walk(data, !file.isOnline() && !file.hasNews(), number -> last[0] = number);
        return sound && last[0] != file.entries().count() - 1;
    }

    private boolean list(long data, boolean endsOnly, IntConsumer action) {
        if (!isInLastEntry(data)) {
            return walk(data, endsOnly, action);
        }
        int last = file.entries().count() - 1;
        boolean sound = walk(data, endsOnly, number -> {
            if (number != last) {
                action.accept(number);
            }
        });
        action.accept(last);
        return sound;
    }

    private boolean walk(long data, boolean endsOnly, IntConsumer action) {
        EntryTable table = file.entries();
        long left = file.bytes.u64(data + DATA_ENTRY_COUNT);
        VarHandle.acquireFence();
        long entry = file.bytes.u64(data + DATA_FIRST_ENTRY);
        if (left == 0 && entry == 0) {
            return true;
        } else if (left <= 0) {
            reportDamage(data);
            return false;
        }
        long array = 0;
        long capacity = 0;
        long place = 0;
        int repeats = 0;
        for (int number = -1; ; ) {
            int found = table.numberOf(entry, number < 0 ? guess(entry) : number + 1);
            // Early writers listed an entry twice if it had the same field twice.
            repeats = found == number ? repeats + 1 : 0;
            if (found < 0 || found < number || repeats > LARGE) {
                reportDamage(data);
                return false;
            } else if (found == table.count()) {
                return true;
            } else if (found > number) {
                action.accept(found);
            }
            number = found;
            if (--left == 0) {
                return true;
            }
            if (place == capacity) {
                long next = file.bytes.u64(array == 0 ? data + DATA_ENTRY_ARRAY : array + ARRAY_NEXT);
                capacity = next > array ? file.capacity(next) : 0;
                if (capacity == 0) {
                    reportDamage(next);
                    return false;
                }
                array = next;
                place = endsOnly ? Math.min(left, capacity) - 1 : 0;
                left -= place;
            }
            entry = file.item(array, place++);
        }
    }

    private int guess(long entry) {
        EntryTable table = file.entries();
        long first = table.stored(0);
        long span = table.stored(Math.max(0, table.count() - 1)) - first;
        return span <= 0 ? 0 : (int) ((double) (entry - first) / span * table.count());
    }

    /** An index that is being written may just be ahead of the mapping, which is no damage. */
    void reportDamage(long offset) {
        if (!file.isOnline() && !file.hasNews() && !file.isCopyOfText()) {
            file.note("an index is damaged", offset);
        }
    }
}
