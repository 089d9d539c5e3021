package dev.spelunk.systemd.internal.journal.print;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Picks a few fields out of an entry in one go. */
final class NameTable {
    private static final int SLOTS = 256;

    private final byte[][] names;
    private final int[] hashes;
    // The place of a name plus one, in the slot of its hash or the next free one.
    private final byte[] slots = new byte[SLOTS];

    NameTable(String... wanted) {
        names = new byte[wanted.length][];
        hashes = new int[wanted.length];
        for (int i = 0; i < wanted.length; i++) {
            names[i] = wanted[i].getBytes(ISO_8859_1);
            hashes[i] = wanted[i].hashCode();
            int slot = hashes[i] & SLOTS - 1;
            while (slots[slot] != 0) {
                slot = slot + 1 & SLOTS - 1;
            }
            slots[slot] = (byte) (i + 1);
        }
    }

    /** Puts in the place of each name the last field that has it, or null. */
    void findLast(RawEntry entry, @Nullable Field[] found) {
        Arrays.fill(found, null);
        for (Field field : entry.fields()) {
            for (int slot = field.nameHash() & SLOTS - 1; slots[slot] != 0; slot = slot + 1 & SLOTS - 1) {
                int place = slots[slot] - 1;
                if (hashes[place] == field.nameHash()
                        && Arrays.equals(field.pair(), 0, field.nameLength(), names[place], 0, names[place].length)) {
                    found[place] = field;
                }
            }
        }
    }
}
