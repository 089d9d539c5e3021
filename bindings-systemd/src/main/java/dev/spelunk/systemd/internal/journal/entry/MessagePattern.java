package dev.spelunk.systemd.internal.journal.entry;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * A message with {@code <*>} in the place of its numbers, addresses, ids, times and paths. It looks at nothing but the
 * message, so every run on every machine gives the same pattern.
 */
public final class MessagePattern {
    /** The name of the field. */
    public static final String FIELD = "pattern";

    private static final int LONGEST = 300;
    private static final byte[] BLANK = {'<', '*', '>'};
    /** A word of the letters a to f is taken for an id from this length on. */
    private static final int SHORTEST_HEX_ID = 8;

    private static final String MONTHS_AND_DAYS = "JanFebMarAprMayJunJulAugSepOctNovDecMonTueWedThuFriSatSun";
    private static final int NAME_LENGTH = 3;
    private static final int ESCAPE_LENGTH = 4;

    // The kinds of byte. A word's kind is the union of its bytes'.
    private static final int DIGIT = 1;
    private static final int HEX_LETTER = 2;
    private static final int OTHER_LETTER = 4;
    private static final int WORD = DIGIT | HEX_LETTER | OTHER_LETTER;
    private static final int SPACE = 8;
    /** It joins the parts of one value, as in an address, a date or a UUID. */
    private static final int JOINER = 16;

    private static final int ENDS_PATH = 32;
    private static final byte[] KINDS = kinds();

    private final byte[] text;
    private final int start;
    private final byte[] pattern;
    private int size;
    // Where the last blank ends in the pattern.
    private int afterBlank = -1;
    private int wordKind;

    private MessagePattern(Field message) {
        text = message.pair();
        start = message.start();
        // A blank may be longer than what it stands for.
        pattern = new byte[(int) Math.min(LONGEST, 2L * (text.length - start)) + 2 * BLANK.length];
    }

    public static String of(Field message) {
        return new MessagePattern(message).read();
    }

    private static byte[] kinds() {
        byte[] kinds = new byte[256];
        for (int c = 0; c < kinds.length; c++) {
            int lower = c | 0x20;
            int kind = c >= '0' && c <= '9'
                    ? DIGIT
                    : lower >= 'a' && lower <= 'f'
                            ? HEX_LETTER
                            : (lower >= 'g' && lower <= 'z') || c >= 0x80 ? OTHER_LETTER : 0;
            kind |= c <= ' ' ? SPACE | ENDS_PATH : 0;
            kind |= ".:-+/,_".indexOf(c) >= 0 ? JOINER : 0;
            kinds[c] = (byte) (kind | ("\"'`,;)]}>".indexOf(c) >= 0 ? ENDS_PATH : 0));
        }
        return kinds;
    }

    private int kind(int at) {
        return at >= start && at < text.length ? KINDS[text[at] & 0xFF] : SPACE | ENDS_PATH;
    }

    private String read() {
        int at = start;
        while (at < text.length && size < LONGEST) {
            if ((kind(at) & WORD) != 0) {
                at = word(at);
            } else if ((kind(at) & SPACE) != 0) {
                if (size > 0 && pattern[size - 1] != ' ') {
                    pattern[size++] = ' ';
                }
                at++;
            } else if (text[at] == '/' && (kind(at - 1) & WORD) == 0 && (kind(at + 1) & ENDS_PATH) == 0) {
                at = path(at);
            } else if (isEscape(at)) {
                copy(at, at + ESCAPE_LENGTH);
                at += ESCAPE_LENGTH;
            } else if (isSign(at)) {
                at++;
            } else {
                pattern[size++] = text[at++];
            }
        }
        size -= size > 0 && pattern[size - 1] == ' ' ? 1 : 0;
        String whole = new String(pattern, 0, size, UTF_8);
        return at < text.length ? whole + "..." : whole;
    }

    /** systemd writes a dash in a unit's name as {@code \x2d}, which is no number. */
    private boolean isEscape(int at) {
        return text[at] == '\\'
                && at + ESCAPE_LENGTH <= text.length
                && text[at + 1] == 'x'
                && (kind(at + 2) & DIGIT) != 0
                && (kind(at + 3) & (DIGIT | HEX_LETTER)) != 0;
    }

    private boolean isSign(int at) {
        return (text[at] == '-' || text[at] == '+')
                && (kind(at + 1) & DIGIT) != 0
                && (kind(at - 1) & (WORD | JOINER)) == 0;
    }

    private int path(int from) {
        int end = from;
        while ((kind(end) & ENDS_PATH) == 0) {
            end++;
        }
        blank();
        // The punctuation of the sentence is no part of it.
        return text[end - 1] == ':' || text[end - 1] == '.' ? end - 1 : end;
    }

    /** Where the word ends that starts here. Its kind is left in {@link #wordKind}. */
    private int endOfWord(int from) {
        int end = from;
        int all = 0;
        for (int kind = kind(end); (kind & WORD) != 0; kind = kind(++end)) {
            all |= kind;
        }
        wordKind = all;
        return end;
    }

    private int word(int from) {
        int end = endOfWord(from);
        int kind = wordKind;
        if ((kind & DIGIT) != 0) {
            copy(from, (kind & OTHER_LETTER) != 0 ? endOfStem(from, end) : from);
        } else if (!((kind == HEX_LETTER && isHexValue(from, end)) || isPartOfDate(from, end))) {
            copy(from, end);
            return end;
        }
        blank();
        return endOfValue(end);
    }

    /** Where the letters end of a name with a number, such as {@code eth0}. Any other word has no stem. */
    private int endOfStem(int from, int end) {
        int stem = end;
        while ((kind(stem - 1) & DIGIT) != 0 && stem > from) {
            stem--;
        }
        for (int at = from; at < stem; at++) {
            if ((kind(at) & DIGIT) != 0) {
                return from;
            }
        }
        return stem;
    }

    /** Whether the letters a to f are an id, the start of a hardware or IPv6 address, or a byte in a dump. */
    private boolean isHexValue(int from, int end) {
        int length = end - from;
        boolean startsAddress =
                (length == 2 || length == 4) && end < text.length && text[end] == ':' && endOfValue(end) > end;
        return length >= SHORTEST_HEX_ID
                || startsAddress
                || (length == 2 && afterBlank == size - 1 && size > 0 && pattern[size - 1] == ' ');
    }

    private boolean isPartOfDate(int from, int end) {
        int next = end;
        while (next < text.length && next < end + 2 && (text[next] == ' ' || text[next] == ',')) {
            next++;
        }
        return end - from == NAME_LENGTH
                && next > end
                && isMonthOrDay(from)
                && ((kind(next) & DIGIT) != 0 || isMonthOrDay(next));
    }

    private boolean isMonthOrDay(int at) {
        return at + NAME_LENGTH <= text.length
                && text[at] <= 'W'
                && MONTHS_AND_DAYS.indexOf(new String(text, at, NAME_LENGTH, ISO_8859_1)) % NAME_LENGTH == 0;
    }

    /** Goes on over the further parts of a value. */
    private int endOfValue(int from) {
        int end = from;
        while ((kind(end) & JOINER) != 0) {
            int next = end + (end + 1 < text.length && text[end] == ':' && text[end + 1] == ':' ? 2 : 1);
            int after = endOfWord(next);
            boolean hasNumber =
                    (wordKind & DIGIT) != 0 && ((wordKind & OTHER_LETTER) == 0 || endOfStem(next, after) == next);
            if (!hasNumber && wordKind != HEX_LETTER && !isMonthOrDay(next)) {
                break;
            }
            end = after;
        }
        return end;
    }

    private void copy(int from, int to) {
        int length = Math.min(to - from, LONGEST - size);
        System.arraycopy(text, from, pattern, size, length);
        size += length;
    }

    /** Values with nothing but spaces and commas between them share one blank, since a list may have any length. */
    private void blank() {
        int gap = size;
        while (gap > Math.max(0, afterBlank) && (pattern[gap - 1] == ' ' || pattern[gap - 1] == ',')) {
            gap--;
        }
        if (gap != afterBlank) {
            System.arraycopy(BLANK, 0, pattern, size, BLANK.length);
            afterBlank = size + BLANK.length;
        }
        size = afterBlank;
    }
}
