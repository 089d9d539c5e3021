package dev.spelunk.systemd.internal.journal.print;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.systemd.internal.Installed;
import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the export format and JSON print of an entry before its fields. That has {@code __SEQNUM} and {@code __SEQNUM_ID},
 * as from journalctl 254 on, unless the installed libsystemd is older.
 */
final class Header {
    private static final boolean NUMBERED = Installed.isRecent() || !Installed.isPresent();

    private final Output out;
    private final String between;
    private final String equals;
    private final byte[] cursor;
    private final byte[] realtime;
    private final byte[] monotonic;
    private final byte[] seqnum;
    private @Nullable Stamp before;
    private byte[] ids = {};

    /** The texts come before the first name, after each name, and between a value and the next name. */
    Header(Output out, String first, String equals, String between) {
        this.out = out;
        this.between = between;
        this.equals = equals;
        this.cursor = (first + "__CURSOR" + equals).getBytes(UTF_8);
        this.realtime = key("__REALTIME_TIMESTAMP").getBytes(UTF_8);
        this.monotonic = key("__MONOTONIC_TIMESTAMP").getBytes(UTF_8);
        this.seqnum = key("__SEQNUM").getBytes(UTF_8);
    }

    /** Whether the field is printed here, from the stamp, and so not among the others. */
    static boolean has(Field field) {
        return field.isCalled("_BOOT_ID");
    }

    /** The same as fields. */
    static List<Field> fields(RawEntry entry) {
        Stamp stamp = entry.stamp();
        List<Field> fields = new ArrayList<>();
        fields.add(Field.of("__CURSOR", entry.cursor()));
        fields.add(Field.of("__REALTIME_TIMESTAMP", Long.toString(stamp.realtime())));
        fields.add(Field.of("__MONOTONIC_TIMESTAMP", Long.toString(stamp.monotonic())));
        if (NUMBERED) {
            fields.add(Field.of("__SEQNUM", Long.toUnsignedString(stamp.seqnum())));
            fields.add(Field.of("__SEQNUM_ID", stamp.seqnumId().toString()));
        }
        fields.add(Field.of("_BOOT_ID", stamp.boot().toString()));
        return fields;
    }

    /** Prints up to the end of the last value. */
    void print(RawEntry entry) {
        Stamp stamp = entry.stamp();
        out.put(cursor);
        out.putCursor(entry);
        out.put(realtime);
        out.putNumber(stamp.realtime());
        out.put(monotonic);
        out.putNumber(stamp.monotonic());
        if (NUMBERED) {
            out.put(seqnum);
            out.putNumber(stamp.seqnum());
        }
        if (before == null
                || !before.boot().equals(stamp.boot())
                || (NUMBERED && !before.seqnumId().equals(stamp.seqnumId()))) {
            before = stamp;
            ids = ((NUMBERED ? key("__SEQNUM_ID") + stamp.seqnumId() : "") + key("_BOOT_ID") + stamp.boot())
                    .getBytes(UTF_8);
        }
        out.put(ids);
    }

    private String key(String name) {
        return between + name + equals;
    }
}
