package dev.spelunk.systemd.internal.journal.entry;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Id128;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** A cursor, taken apart. It has a sequence number id and a number, a boot and a monotonic time, or a date; usually all, and a hash. */
public record Cursor(
        @Nullable Id128 seqnumId,
        @Nullable Long seqnum,
        @Nullable Id128 boot,
        @Nullable Long monotonic,
        @Nullable Long realtime,
        @Nullable Long hash) {

    /** Reads one as libsystemd does: its parts come in any order, and unknown ones do no harm. */
    public static Cursor parse(String cursor) {
        if (cursor.indexOf(0) >= 0) {
            throw new IllegalArgumentException("a cursor cannot hold a NUL character");
        }
        return parse(cursor.getBytes(UTF_8), 0);
    }

    /** The same of the bytes from a place on. An export has a cursor in every entry, so this makes no strings. */
    public static Cursor parse(byte[] text, int start) {
        @Nullable Id128[] ids = new Id128[2];
        @Nullable Long[] numbers = new Long[4];
        try {
            for (int at = start, end; at < text.length; at = end + 1) {
                end = at;
                while (end < text.length && text[end] != ';') {
                    end++;
                }
                if (end - at < 2 || text[at + 1] != '=') {
                    throw malformed(text, start);
                } else if (text[at] == 's' || text[at] == 'b') {
                    ids[text[at] == 's' ? 0 : 1] = id(text, at + 2, end);
                } else if ("imtx".indexOf(text[at]) >= 0) {
                    numbers["imtx".indexOf(text[at])] = number(text, at + 2, end);
                }
            }
        } catch (IllegalArgumentException notANumber) {
            throw malformed(text, start);
        }
        if (numbers[2] == null && (ids[0] == null || numbers[0] == null) && (ids[1] == null || numbers[1] == null)) {
            throw malformed(text, start);
        }
        return new Cursor(ids[0], numbers[0], ids[1], numbers[1], numbers[2], numbers[3]);
    }

    /** Whether this names the entry. */
    public boolean names(Stamp entry) {
        return (seqnumId == null || seqnumId.equals(entry.seqnumId())) && is(seqnum, entry.seqnum()) && agrees(entry);
    }

    /** Whether this names the entry or its original, as after journald has moved it from /run to /var. */
    public boolean namesCopy(Stamp entry) {
        return boot != null && monotonic != null && realtime != null && hash != null && agrees(entry);
    }

    /** The stamp that it spells, or null if it lacks a part. */
    public @Nullable Stamp stamp() {
        return seqnumId == null
                        || seqnum == null
                        || boot == null
                        || monotonic == null
                        || realtime == null
                        || hash == null
                ? null
                : new Stamp(seqnumId, seqnum, boot, monotonic, realtime, hash);
    }

    private boolean agrees(Stamp entry) {
        return (boot == null || boot.equals(entry.boot()))
                && is(monotonic, entry.monotonic())
                && is(realtime, entry.realtime())
                && is(hash, entry.hash());
    }

    private static boolean is(@Nullable Long part, long actual) {
        return part == null || part == actual;
    }

    private static Id128 id(byte[] text, int from, int to) {
        return to - from == 32
                ? new Id128(number(text, from, from + 16), number(text, from + 16, to))
                : Id128.parse(new String(text, from, to - from, UTF_8));
    }

    private static long number(byte[] text, int from, int to) {
        if (from == to || to - from > 16) {
            throw new NumberFormatException();
        }
        long number = 0;
        for (int at = from; at < to; at++) {
            number = number << 4 | HexFormat.fromHexDigit(text[at] & 0xFF);
        }
        return number;
    }

    private static ErrnoException malformed(byte[] text, int start) {
        String cursor = new String(text, start, text.length - start, UTF_8);
        return new ErrnoException("seek", "'" + cursor + "'", LibC.EINVAL(), "that is not a journal cursor");
    }
}
