package dev.spelunk.systemd.internal.journal.print;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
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
    private final Look look;
    private final Header header;
    private final String before;
    private final byte[] end;
    private final boolean pretty;
    private final boolean compact;
    private final ByteArrayOutputStream kept = new ByteArrayOutputStream();
    private final Output keeping = new Output(kept);
    // For each slot of the names' hashes, the entry that last had a name there, and which of its fields that was.
    private final long[] seenIn = new long[1 << SLOT_BITS];
    private final int[] seenAs = new int[1 << SLOT_BITS];
    private long entries;

    /** Each object comes between {@code before} and {@code after}; a {@code pretty} one has a line for each value. */
    public JsonFormat(Output out, Look look, String before, String after, boolean pretty) {
        this.out = out;
        this.look = look;
        this.header = new Header(out, before + "{\"", "\":\"", "\",\"");
        this.before = before;
        this.end = ("}" + after).getBytes(ISO_8859_1);
        this.pretty = pretty;
        this.compact = !pretty && !look.has(Look.Flag.COLORED);
    }

    @Override
    public void accept(RawEntry entry) {
        Field[] fields = look.chosen(entry);
        if (!compact || repeatsAName(fields)) {
            grouped(entry, fields);
        } else {
            header.print(entry);
            out.put('"');
            for (Field field : fields) {
                if (field.isShared()) {
                    byte[] member = field.json();
                    out.put(member != null ? member : keep(field));
                } else if (!Header.has(field)) {
                    value(name(out, field), field, 1);
                }
            }
        }
        out.put(end);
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
            value(name(keeping, field), field, 1);
            keeping.flush();
            member = kept.toByteArray();
        }
        field.keepJson(member);
        return member;
    }

    /** The values of a repeated field make an array, in the place of the first. */
    private void grouped(RawEntry entry, Field[] fields) {
        Map<String, List<Field>> groups = new LinkedHashMap<>();
        Header.fields(entry).forEach(field -> groups.put(field.name(), List.of(field)));
        for (Field field : fields) {
            if (!Header.has(field) && !field.name().startsWith("__")) {
                groups.computeIfAbsent(field.name(), _ -> new ArrayList<>()).add(field);
            }
        }
        String separator = before + "{";
        for (List<Field> group : groups.values()) {
            out.put(separator
                    + line(1)
                    + '"'
                    + look.paint(Ink.GREEN)
                    + group.getFirst().name()
                    + look.paint(Ink.NORMAL)
                    + (pretty ? "\" : " : "\":"));
            separator = ",";
            if (group.size() == 1) {
                value(out, group.getFirst(), 1);
                continue;
            }
            for (int i = 0; i < group.size(); i++) {
                out.put((i == 0 ? "[" : ",") + line(2));
                value(out, group.get(i), 2);
            }
            out.put(line(1) + "]");
        }
        out.put(line(0));
    }

    private String line(int depth) {
        return pretty ? "\n" + "\t".repeat(depth) : "";
    }

    private static Output name(Output to, Field field) {
        to.put(OPEN_NAME);
        to.put(field.pair(), 0, field.nameLength());
        to.put(CLOSE_NAME);
        return to;
    }

    private void value(Output to, Field field, int depth) {
        byte[] data = field.pair();
        int from = field.start();
        int plain = plainEnd(data, from);
        if (plain < data.length && !Printable.test(data, plain, data.length, true)) {
            for (int at = from; at < data.length; at++) {
                to.put(at == from ? '[' : ',');
                decorate(to, line(depth + 1), Ink.BOLD_BLUE);
                to.putNumber(data[at] & 0xFF);
                decorate(to, "", Ink.NORMAL);
            }
            decorate(to, line(depth), "");
            to.put(']');
            return;
        }
        to.put('"');
        decorate(to, "", Ink.GREEN);
        for (; plain < data.length; from = plain + 1, plain = plainEnd(data, from)) {
            to.put(data, from, plain);
            byte b = data[plain];
            if (b > 0) {
                to.put('\\');
            }
            to.put(b == '\n' ? 'n' : b == '\t' ? 't' : b);
        }
        to.put(data, from, plain);
        decorate(to, "", Ink.NORMAL);
        to.put('"');
    }

    private void decorate(Output to, String space, String color) {
        if (!compact) {
            to.put(space + look.paint(color));
        }
    }

    private static int plainEnd(byte[] data, int from) {
        int at = from;
        while (at < data.length && PLAIN[data[at] & 0xFF]) {
            at++;
        }
        return at;
    }
}
