package dev.spelunk.systemd.internal.entry;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Id128;
import org.jspecify.annotations.Nullable;

/** A cursor, taken apart. It has a series and a number, a boot and a monotonic time, or a date; usually all, and a hash. */
public record Label(
        @Nullable Id128 series,
        @Nullable Long seqnum,
        @Nullable Id128 boot,
        @Nullable Long monotonic,
        @Nullable Long realtime,
        @Nullable Long hash) {

    /** Reads one as libsystemd does: its parts come in any order, and unknown ones do no harm. */
    public static Label parse(String cursor) {
        if (cursor.indexOf(0) >= 0) {
            throw new IllegalArgumentException("a cursor cannot hold a NUL character");
        }
        @Nullable String[] parts = new String[6];
        try {
            for (String part : cursor.split(";", 0)) {
                if (part.length() < 2 || part.charAt(1) != '=') {
                    throw malformed(cursor);
                }
                int key = "sibmtx".indexOf(part.charAt(0));
                if (key >= 0) {
                    parts[key] = part.substring(2);
                }
            }
            Label label = new Label(
                    id(parts[0]), number(parts[1]), id(parts[2]), number(parts[3]), number(parts[4]), number(parts[5]));
            if (label.realtime == null
                    && (label.series == null || label.seqnum == null)
                    && (label.boot == null || label.monotonic == null)) {
                throw malformed(cursor);
            }
            return label;
        } catch (IllegalArgumentException notANumber) {
            throw malformed(cursor);
        }
    }

    /** Whether this names the entry. */
    public boolean names(Stamp entry) {
        return (series == null || series.equals(entry.series())) && is(seqnum, entry.seqnum()) && agrees(entry);
    }

    /** Whether this names the entry or its original, as after journald has moved it from /run to /var. */
    public boolean namesCopy(Stamp entry) {
        return boot != null && monotonic != null && realtime != null && hash != null && agrees(entry);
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

    private static @Nullable Id128 id(@Nullable String text) {
        return text == null ? null : Id128.parse(text);
    }

    private static @Nullable Long number(@Nullable String text) {
        return text == null ? null : Long.parseUnsignedLong(text, 16);
    }

    private static ErrnoException malformed(String cursor) {
        return new ErrnoException("seek", "'" + cursor + "'", LibC.EINVAL(), "that is not a journal cursor");
    }
}
