package dev.spelunk.systemd.internal.journal.entry;

/** Writes hexadecimal digits eight at a time: a cursor has over a hundred, and every entry has a cursor. */
final class Digits {
    private Digits() {}

    /** Writes the last {@code count} digits of a number, and returns where they end. */
    static int hex(byte[] to, int at, long number, int count) {
        if (count > 8) {
            last(to, at, eight(number >>> 32), count - 8);
            last(to, at + count - 8, eight(number), 8);
        } else {
            last(to, at, eight(number), count);
        }
        return at + count;
    }

    private static void last(byte[] to, int at, long digits, int count) {
        if (at + 8 > to.length) {
            for (int i = 0; i < count; i++) {
                to[at + i] = (byte) (digits >>> 8 * (count - 1 - i));
            }
            return;
        }
        // What lies beyond the count is written over by whatever comes next.
        long first = digits << 8 * (8 - count);
        to[at] = (byte) (first >>> 56);
        to[at + 1] = (byte) (first >>> 48);
        to[at + 2] = (byte) (first >>> 40);
        to[at + 3] = (byte) (first >>> 32);
        to[at + 4] = (byte) (first >>> 24);
        to[at + 5] = (byte) (first >>> 16);
        to[at + 6] = (byte) (first >>> 8);
        to[at + 7] = (byte) first;
    }

    /** The digits of the low half of a number, one in each byte. */
    private static long eight(long number) {
        long spread = number & 0xFFFF_FFFFL;
        spread = (spread | spread << 16) & 0x0000_FFFF_0000_FFFFL;
        spread = (spread | spread << 8) & 0x00FF_00FF_00FF_00FFL;
        spread = (spread | spread << 4) & 0x0F0F_0F0F_0F0F_0F0FL;
        long letters = (spread + 0x0606_0606_0606_0606L) >>> 4 & 0x0101_0101_0101_0101L;
        return spread + 0x3030_3030_3030_3030L + letters * ('a' - '9' - 1);
    }
}
