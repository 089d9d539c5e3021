package dev.spelunk.systemd.internal.print;

import dev.spelunk.systemd.internal.entry.Field;
import dev.spelunk.systemd.internal.entry.RawEntry;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The journal's JSON format, written from the bytes as they are. A field that entries share is escaped once. */
public final class JsonFormat implements Consumer<RawEntry> {
    private static final byte[] OPEN_NAME = {',', '"'};
    private static final byte[] CLOSE_NAME = {'"', ':'};
    private static final byte[] NOTHING = {};
    private static final int SLOT_BITS = 10;
    private static final boolean[] PLAIN = new boolean[256];

    static {
        for (int b = ' '; b < 0x7F; b++) {
            PLAIN[b] = b != '"' && b != '\\';
        }
    }

    private final Output out;
    private final Header header;
    private final ByteArrayOutputStream kept = new ByteArrayOutputStream();
    private final Output keeping = new Output(kept);
    // For each slot of the names' hashes, the entry that last had a name there, and which of its fields that was.
    private final long[] seenIn = new long[1 << SLOT_BITS];
    private final int[] seenAs = new int[1 << SLOT_BITS];
    private long entries;

    public JsonFormat(Output out) {
        this.out = out;
        this.header = new Header(out, "{\"", "\":\"", "\",\"");
    }

    @Override
    public void accept(RawEntry entry) {
        header.print(entry);
        out.put('"');
        Field[] fields = entry.fields();
        if (repeatsAName(fields)) {
            grouped(fields);
        } else {
            for (Field field : fields) {
                if (field.isShared()) {
                    byte[] member = field.json();
                    out.put(member != null ? member : keep(field));
                } else if (!Header.has(field)) {
                    value(name(out, field), field);
                }
            }
        }
        out.put('}');
        out.put('\n');
    }

    private boolean repeatsAName(Field[] fields) {
        entries++;
        for (int i = 0; i < fields.length; i++) {
            int slot = fields[i].nameHash() * 0x9E37_79B9 >>> Integer.SIZE - SLOT_BITS;
            for (; seenIn[slot] == entries; slot = slot + 1 & seenIn.length - 1) {
                if (i > seenIn.length / 2 || fields[seenAs[slot]].hasNameOf(fields[i])) {
                    return true;
                }
            }
            seenIn[slot] = entries;
            seenAs[slot] = i;
        }
        return false;
    }

    private byte[] keep(Field field) {
        byte[] member = NOTHING;
        if (!Header.has(field)) {
            kept.reset();
            value(name(keeping, field), field);
            keeping.flush();
            member = kept.toByteArray();
        }
        field.keepJson(member);
        return member;
    }

    /** The values of a repeated field make an array, in the place of the first. */
    private void grouped(Field[] fields) {
        Map<String, List<Field>> groups = new LinkedHashMap<>();
        for (Field field : fields) {
            if (!Header.has(field)) {
                groups.computeIfAbsent(field.name(), _ -> new ArrayList<>()).add(field);
            }
        }
        for (List<Field> group : groups.values()) {
            name(out, group.getFirst());
            for (int i = 0; i < group.size(); i++) {
                if (group.size() > 1) {
                    out.put(i == 0 ? '[' : ',');
                }
                value(out, group.get(i));
            }
            if (group.size() > 1) {
                out.put(']');
            }
        }
    }

    private static Output name(Output to, Field field) {
        to.put(OPEN_NAME);
        to.put(field.pair(), 0, field.nameLength());
        to.put(CLOSE_NAME);
        return to;
    }

    private static void value(Output to, Field field) {
        byte[] data = field.pair();
        int from = field.start();
        int plain = plainEnd(data, from);
        if (plain < data.length && !Printable.test(data, plain, data.length, true)) {
            for (int at = from; at < data.length; at++) {
                to.put(at == from ? '[' : ',');
                to.putNumber(data[at] & 0xFF);
            }
            to.put(']');
            return;
        }
        to.put('"');
        for (; plain < data.length; from = plain + 1, plain = plainEnd(data, from)) {
            to.put(data, from, plain);
            byte b = data[plain];
            if (b > 0) {
                to.put('\\');
            }
            to.put(b == '\n' ? 'n' : b == '\t' ? 't' : b);
        }
        to.put(data, from, plain);
        to.put('"');
    }

    private static int plainEnd(byte[] data, int from) {
        int at = from;
        while (at < data.length && PLAIN[data[at] & 0xFF]) {
            at++;
        }
        return at;
    }
}
