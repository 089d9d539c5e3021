package dev.spelunk.systemd.internal.journal.format;

import static dev.spelunk.systemd.internal.journal.format.Format.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import java.util.Arrays;

/** Finds the entries that a damaged table has lost track of, by walking over the file's objects. */
final class Salvage {
    private static final long MOST_RUBBLE = 256 << 20;
    private static final long MOST_ENTRIES = Runtime.getRuntime().maxMemory() / 128;

    private final JournalFile file;
    private long[] table = new long[64];
    private int size;
    private long rubble;

    private Salvage(JournalFile file) {
        this.file = file;
    }

    /**
     * The offset of each entry. The {@code listed} ones that are sound keep their numbers, and those between them are
     * looked for; so are later ones, up to {@code most} in all. A lost one has the negated offset of a neighbour.
     */
    static long[] table(JournalFile file, EntryTable stored, int listed, int most) {
        Salvage salvage = new Salvage(file);
        long before = 0;
        for (int number = 0; number < listed; number++) {
            long entry = stored.stored(number);
            if (entry > before && file.isEntry(entry)) {
                salvage.search(before, entry, number);
                while (salvage.size < number) {
                    file.note("entry " + (salvage.size + 1) + " is lost", before);
                    salvage.add(-(salvage.size == 0 ? entry : Math.abs(salvage.table[salvage.size - 1])));
                }
                salvage.add(entry);
                before = entry;
            }
        }
        salvage.search(before, file.bytes.size, most);
        return Arrays.copyOf(salvage.table, salvage.size);
    }

    /** Adds the entries between two offsets, until there are {@code most} in the table. */
    private void search(long after, long before, int most) {
        long at = Math.max(after, file.headerSize + 7 & -8);
        while (size < most && at < before && rubble < MOST_RUBBLE) {
            long length = lengthAt(at);
            boolean entry = length > 0 && file.isEntry(at);
            if (entry && at != after) {
                add(at);
            }
            // A size is believed if it leads to another object.
            if (length > 0 && lengthAt(at + length) > 0) {
                at += length;
            } else {
                at += 8;
                rubble += 8;
            }
        }
    }

    /** The room that the object at an offset takes; 0 if it does not look like one. */
    private long lengthAt(long at) {
        long start = at > file.bytes.size - OBJECT_HEADER ? 0 : file.bytes.u64(at);
        int type = (int) start & 0xFF;
        return type == 0 || type > LAST_TYPE || start >>> 16 != 0 ? 0 : file.sizeOf(at, type, OBJECT_HEADER) + 7 & -8;
    }

    private void add(long entry) {
        if (size == table.length) {
            if (size > MOST_ENTRIES) {
                throw new ErrnoException(
                        "read",
                        file.path().toString(),
                        LibC.EBADMSG(),
                        "it is damaged, and too large to mend in this heap");
            }
            table = Arrays.copyOf(table, size * 2);
        }
        table[size++] = entry;
    }
}
