package dev.spelunk.systemd.internal.journal.print;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.systemd.internal.journal.entry.Field;
import java.util.HexFormat;

/**
 * journalctl's line between text and binary: valid UTF-8 with no control character but tab, and perhaps newline. Strings
 * in this package hold bytes, one to a character.
 */
public final class Printable {
    private static final int[] LEAST_OF_LENGTH = {0, 0, 0xA0, 0x800, 0x10000};

    private Printable() {}

    static String bytes(Field field) {
        return new String(field.pair(), field.start(), field.pair().length - field.start(), ISO_8859_1);
    }

    static String bytes(String text) {
        return new String(text.getBytes(UTF_8), ISO_8859_1);
    }

    static String blob(int length) {
        return "[" + size(length) + " blob data]";
    }

    /** As systemd spells it: {@code 1.2K}, {@code 8M}. */
    public static String size(long bytes) {
        int power = (63 - Long.numberOfLeadingZeros(bytes | 1)) / 10;
        if (power == 0) {
            return bytes + "B";
        }
        long tenths = (bytes >> (10 * (power - 1))) * 10 / 1024;
        return tenths / 10 + (tenths % 10 == 0 ? "" : "." + tenths % 10) + "KMGTPE".charAt(power - 1);
    }

    /** The same with {@code \x1b} and the like for each byte that is not text. */
    static String escaped(String bytes) {
        byte[] data = bytes.getBytes(ISO_8859_1);
        StringBuilder shown = new StringBuilder();
        for (int at = 0; at < data.length; ) {
            int length = data[at] < 0 ? sequenceLength(data, at, data.length) : test(data, at, at + 1, true) ? 1 : 0;
            shown.append(
                    length > 0
                            ? bytes.substring(at, at + length)
                            : "\\x" + HexFormat.of().toHexDigits(data[at]));
            at += Math.max(1, length);
        }
        return shown.toString();
    }

    static boolean test(String bytes) {
        return test(bytes.getBytes(ISO_8859_1), 0, bytes.length(), true);
    }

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
