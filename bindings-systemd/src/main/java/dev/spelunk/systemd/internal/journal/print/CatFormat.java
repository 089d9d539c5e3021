package dev.spelunk.systemd.internal.journal.print;

import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import java.util.List;
import java.util.function.Consumer;

/** The bytes of the message alone, or of the chosen fields, a line each. */
public final class CatFormat implements Consumer<RawEntry> {
    private final Output out;
    private final Look look;
    private final List<String> names;
    private final boolean raw;

    public CatFormat(Output out, Look look) {
        this.out = out;
        this.look = look;
        this.names = look.fields().isEmpty() ? List.of("MESSAGE") : look.fields();
        this.raw = !look.has(Look.Flag.COLORED) && !look.has(Look.Flag.ESCAPED);
    }

    @Override
    public void accept(RawEntry entry) {
        for (String name : names) {
            Field field = entry.first(name);
            if (field == null) {
                continue;
            } else if (raw) {
                out.putValue(field);
            } else {
                print(look.safe(Printable.bytes(field)), name.equals("MESSAGE"), entry);
            }
            out.put('\n');
        }
    }

    private void print(String value, boolean message, RawEntry entry) {
        int[] match = message ? look.match(value) : new int[2];
        Ink ink = look.has(Look.Flag.COLORED) ? Ink.of(entry.first("PRIORITY"), match) : Ink.NONE;
        if (message) {
            out.put(ink.on() + value.substring(0, match[0]) + ink.match() + value.substring(match[0], match[1]));
        }
        out.put(ink.on() + value.substring(match[1]) + ink.off());
    }
}
