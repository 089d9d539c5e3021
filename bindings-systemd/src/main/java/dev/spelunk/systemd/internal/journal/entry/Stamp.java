package dev.spelunk.systemd.internal.journal.entry;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.systemd.Id128;

/**
 * What places an entry, and makes up its cursor.
 *
 * @param seqnumId the id under which {@code seqnum} counts
 * @param hash a digest of the entry's fields, which a copy of it shares
 */
public record Stamp(Id128 seqnumId, long seqnum, Id128 boot, long monotonic, long realtime, long hash) {
    /** No cursor is longer. */
    public static final int LONGEST_CURSOR = 145;

    public String cursor() {
        byte[] text = new byte[LONGEST_CURSOR];
        return new String(text, 0, writeCursor(text, 0), ISO_8859_1);
    }

    /** Writes the cursor, and returns where it ends. */
    public int writeCursor(byte[] to, int start) {
        int at = id(to, start, 's', seqnumId);
        at = number(to, at, 'i', seqnum);
        to[at++] = ';';
        at = id(to, at, 'b', boot);
        at = number(to, at, 'm', monotonic);
        at = number(to, at, 't', realtime);
        return number(to, at, 'x', hash);
    }

    /** Whether both were made in the same microsecond of the same boot. */
    public boolean isSimultaneous(Stamp other) {
        return realtime == other.realtime && monotonic == other.monotonic && boot.equals(other.boot);
    }

    /** Whether the sequence numbers of the two tell their order. */
    public boolean isNumberedWith(Stamp other) {
        return seqnum != other.seqnum && seqnumId.equals(other.seqnumId);
    }

    /** Whether the two are one entry, written to two files. A text may give no hash, and then this cannot be known. */
    public boolean isCopyOf(Stamp other) {
        return hash == other.hash && hash != 0 && isSimultaneous(other) && !isNumberedWith(other);
    }

    /**
     * The order of libsystemd, as -1, 0 or 1: by sequence number if both have the same sequence number id, by monotonic time
     * within a boot, and else by date. Among three entries, these rules can go round in a circle.
     */
    public static int compare(Stamp a, Stamp b) {
        if (a.isNumberedWith(b)) {
            return Long.compareUnsigned(a.seqnum, b.seqnum);
        }
        int order = a.boot.equals(b.boot) ? Long.compare(a.monotonic, b.monotonic) : 0;
        order = order != 0 ? order : Long.compare(a.realtime, b.realtime);
        order = order != 0 ? order : Long.compareUnsigned(a.hash, b.hash);
        order = order != 0 ? order : Long.compare(a.boot.high(), b.boot.high());
        return order != 0 ? order : Long.compare(a.boot.low(), b.boot.low());
    }

    private static int id(byte[] to, int at, char key, Id128 id) {
        to[at] = (byte) key;
        to[at + 1] = '=';
        return Digits.hex(to, Digits.hex(to, at + 2, id.high(), 16), id.low(), 16);
    }

    private static int number(byte[] to, int at, char key, long number) {
        to[at] = ';';
        to[at + 1] = (byte) key;
        to[at + 2] = '=';
        return Digits.hex(to, at + 3, number, (67 - Long.numberOfLeadingZeros(number | 1)) / 4);
    }
}
