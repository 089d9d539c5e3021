package dev.spelunk.systemd.internal.journal.print;

import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import java.util.function.Consumer;

/** The journal export format. */
public final class ExportFormat implements Consumer<RawEntry> {
    private final Output out;
    private final Look look;
    private final Header header;

    public ExportFormat(Output out, Look look) {
        this.out = out;
        this.look = look;
        this.header = new Header(out, "", "=", "\n");
    }

    @Override
    public void accept(RawEntry entry) {
        header.print(entry);
        out.put('\n');
        for (Field field : look.chosen(entry)) {
            if (!Header.has(field)) {
                print(field);
            }
        }
        out.put('\n');
    }

    private void print(Field field) {
        byte[] pair = field.pair();
        if (Printable.test(pair, field.start(), pair.length, false)) {
            out.put(pair);
        } else if (look.has(Look.Flag.ESCAPED) && !look.has(Look.Flag.ALL)) {
            out.put(field.name() + "=" + look.safe(Printable.bytes(field)).replace("\n", "\\n"));
        } else {
            out.put(pair, 0, field.nameLength());
            out.put('\n');
            long length = (long) pair.length - field.start();
            for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
                out.put((int) (length >> shift));
            }
            out.putValue(field);
        }
        out.put('\n');
    }
}
