package dev.spelunk.systemd.internal.journal.print;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;

/** Takes the middle out of a line, as journalctl does. */
final class Ellipsis {
    private static final int[] WIDE = {
        0x1100, 0x115F, 0x2329, 0x232A, 0x2E80, 0x303E, 0x3041, 0x3247, 0x3250, 0x4DBF, 0x4E00, 0xA4C6, 0xA960, 0xA97C,
        0xAC00, 0xD7A3, 0xF900, 0xFAFF, 0xFE10, 0xFE19, 0xFE30, 0xFE6B, 0xFF01, 0xFF60, 0xFFE0, 0xFFE6, 0x1B000,
                0x1B001,
        0x1F200, 0x1F251, 0x1F300, 0x1F567, 0x20000, 0x3FFFD
    };

    private Ellipsis() {}

    /** The line's bytes within so many columns, with the gap at so many percent of them. */
    static String shorten(String bytes, int columns, int percent) {
        int[] points =
                new String(bytes.getBytes(ISO_8859_1), UTF_8).codePoints().toArray();
        if (points.length == bytes.length()) {
            int kept = columns - (Glyphs.UNICODE ? 1 : 3);
            int head = (kept * percent + 50) / 100;
            return points.length <= columns
                    ? bytes
                    : bytes.substring(0, head) + Glyphs.of("…", "...") + bytes.substring(points.length - kept + head);
        }
        int used = 0;
        int head = 0;
        int tail = points.length;
        while (head < tail && used + width(points[head]) <= (columns - 1) * percent / 100) {
            used += width(points[head++]);
        }
        while (head < tail && used + width(points[tail - 1]) <= columns) {
            used += width(points[--tail]);
        }
        if (head == tail) {
            return bytes;
        } else if (used == columns) {
            tail++;
        }
        return Printable.bytes(new String(points, 0, head) + "…" + new String(points, tail, points.length - tail));
    }

    private static int width(int point) {
        int at = Arrays.binarySearch(WIDE, point);
        return at >= 0 || at % 2 == 0 ? 2 : 1;
    }
}
