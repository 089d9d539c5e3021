package dev.spelunk.systemd.internal.print;

/** journalctl's line between text and binary: valid UTF-8 with no control character but tab, and perhaps newline. */
final class Printable {
    private static final int[] LEAST_OF_LENGTH = {0, 0, 0xA0, 0x800, 0x10000};

    private Printable() {}

    static boolean test(byte[] data, int from, int to, boolean newlines) {
        int at = from;
        while (at < to) {
            int b = data[at];
            if ((b >= ' ' && b != 0x7F) || b == '\t' || (b == '\n' && newlines)) {
                at++;
            } else {
                int length = b < 0 ? sequenceLength(data, at, to) : 0;
                if (length == 0) {
                    return false;
                }
                at += length;
            }
        }
        return true;
    }

    /** The length of the printable character that starts with a high byte, or 0 if there is none. */
    private static int sequenceLength(byte[] data, int at, int to) {
        int length = Integer.numberOfLeadingZeros(~data[at] << 24);
        if (length < 2 || length > 4 || length > to - at) {
            return 0;
        }
        int point = data[at] & (0x7F >> length);
        for (int i = 1; i < length; i++) {
            if ((data[at + i] & 0xC0) != 0x80) {
                return 0;
            }
            point = point << 6 | data[at + i] & 0x3F;
        }
        boolean surrogate = point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE;
        boolean nonCharacter = (point >= 0xFDD0 && point <= 0xFDEF) || (point & 0xFFFE) == 0xFFFE;
        return point < LEAST_OF_LENGTH[length] || point > Character.MAX_CODE_POINT || surrogate || nonCharacter
                ? 0
                : length;
    }
}
