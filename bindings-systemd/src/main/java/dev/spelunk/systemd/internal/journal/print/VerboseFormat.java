package dev.spelunk.systemd.internal.journal.print;

import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The date and the cursor, and then a field on each line. */
public final class VerboseFormat implements Consumer<RawEntry> {
    private static final NameTable SOURCE_TIME = new NameTable("_SOURCE_REALTIME_TIMESTAMP");

    private final Output out;
    private final Look look;
    private final Dates dates;
    private final Catalog catalog = new Catalog();

    public VerboseFormat(Output out, Look look) {
        this.out = out;
        this.look = look;
        this.dates = new Dates(Dates.Form.FULL, true, look.zone());
    }

    @Override
    public void accept(RawEntry entry) {
        @Nullable Field[] source = new Field[1];
        SOURCE_TIME.findLast(entry, source);
        out.put(look.paint(Ink.UNDERLINED));
        out.put(dates.of(Dates.shown(entry, source[0])));
        out.put(look.paint(Ink.NORMAL) + " " + look.paint(Ink.GREY) + "[" + entry.cursor() + "]"
                + look.paint(Ink.NORMAL) + "\n");
        for (Field field : look.chosen(entry)) {
            print(field);
        }
        catalog.print(entry, look, out);
    }

    private void print(Field field) {
        String name = field.name();
        String value = Printable.bytes(field);
        String on = look.paint(name.equals("MESSAGE") ? Ink.BOLD : name.startsWith("_") ? Ink.GREEN : "");
        String off = on.isEmpty() ? "" : Ink.NORMAL;
        out.put("    " + on + name + "=");
        if (look.has(Look.Flag.ALL)
                || ((look.width() == 0 || field.pair().length < Lines.LONG) && Printable.test(value))) {
            boolean linked = look.has(Look.Flag.LINKED) && name.equals("CONFIG_FILE");
            Lines.print(out, linked ? Links.toFile(value) : value, 4 + field.start(), 0, Ink.NONE, new int[2]);
            out.put(off);
        } else {
            out.put(Printable.blob(value.length()) + off + "\n");
        }
    }
}
