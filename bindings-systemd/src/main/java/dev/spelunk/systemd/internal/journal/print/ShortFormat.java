package dev.spelunk.systemd.internal.journal.print;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The classic syslog line, and its kin that start with another time. */
public final class ShortFormat implements Consumer<RawEntry> {
    private static final byte[] UNKNOWN = " unknown".getBytes(ISO_8859_1);

    private static final int MESSAGE = 0;
    private static final int HOST = 1;
    private static final int SENDER = 2;
    private static final int PID = 4;
    private static final int SOURCE_TIME = 6;
    private static final int UNIT = 7;
    private static final int USER_UNIT = 8;
    private static final int PRIORITY = 9;
    private static final int TRANSPORT = 10;
    private static final int DOCUMENTATION = 11;
    private static final int CONFIG_FILE = 12;
    private static final String[] NAMES = {
        "MESSAGE",
        "_HOSTNAME",
        "SYSLOG_IDENTIFIER",
        "_COMM",
        "_PID",
        "SYSLOG_PID",
        "_SOURCE_REALTIME_TIMESTAMP",
        "_SYSTEMD_UNIT",
        "_SYSTEMD_USER_UNIT",
        "PRIORITY",
        "_TRANSPORT",
        "DOCUMENTATION",
        "CONFIG_FILE"
    };

    private final Output out;
    private final Look look;
    private final Timing timing;
    private final boolean units;
    private final boolean all;
    private final boolean hosts;
    private final boolean simple;
    private final NameTable names;
    private final @Nullable Field[] found = new Field[NAMES.length];
    private final Catalog catalog = new Catalog();

    /** It is compiled only for a message that may need it. */
    private static final class Decoration {
        static final Pattern ANY =
                Pattern.compile("\\e\\[[0-9;]*+m|\\e\\][ -~]*+(?:\\a|\\e\\\\)|(?<!\\r)\\r++(?=\\n|\\z)");
    }

    /** With {@code units}, those stand in the place of the sender's name. */
    public ShortFormat(Output out, Look look, Timing timing, boolean units) {
        this.out = out;
        this.look = look;
        this.timing = timing;
        this.units = units;
        this.all = look.has(Look.Flag.ALL);
        this.hosts = !look.has(Look.Flag.NO_HOSTNAME);
        this.simple = look.width() == 0
                && !look.has(Look.Flag.COLORED)
                && !look.has(Look.Flag.LINKED)
                && !look.has(Look.Flag.CATALOG);
        this.names = new NameTable(simple && !units ? Arrays.copyOf(NAMES, UNIT) : NAMES);
    }

    @Override
    public void accept(RawEntry entry) {
        names.findLast(entry, found);
        Field message = found[MESSAGE];
        if (message == null) {
            return;
        }
        int indent = head(entry);
        if (simple && isPlain(message)) {
            out.putValue(message);
            out.put('\n');
        } else {
            body(entry, tidied(message), indent);
        }
    }

    private String tidied(Field field) {
        String message = Printable.bytes(field);
        if (!all) {
            message = message.indexOf('\033') >= 0 || message.indexOf('\r') >= 0
                    ? Decoration.ANY.matcher(message).replaceAll("")
                    : message;
            message = message.replace("\t", "        ");
        }
        return look.has(Look.Flag.FIRST_LINE) ? message.split("[\\n\\r\\x00]", 2)[0] : message;
    }

    private void body(RawEntry entry, String message, int indent) {
        boolean linked = look.has(Look.Flag.LINKED);
        if (linked) {
            out.put(Links.toDocumentation(found[DOCUMENTATION], entry, catalog));
        }
        if (all || Printable.test(message)) {
            int[] match = look.match(message);
            int width = all ? 0 : look.width();
            Lines.print(
                    out,
                    linked && width == 0 && match[1] == 0 ? linked(message) : message,
                    indent,
                    width,
                    ink(match),
                    match);
        } else {
            out.put(Printable.blob(message.length()) + "\n");
        }
        catalog.print(entry, look, out);
    }

    private String linked(String message) {
        Field file = found[CONFIG_FILE];
        String path = file == null ? "" : Printable.bytes(file);
        boolean leads = message.equals(path) || message.startsWith(path + ":") || message.startsWith(path + " ");
        return leads ? Links.toFile(path) + message.substring(path.length()) : message;
    }

    private Ink ink(int[] match) {
        if (!look.has(Look.Flag.COLORED)) {
            return Ink.NONE;
        }
        Ink ink = Ink.of(found[PRIORITY], match);
        Field transport = found[TRANSPORT];
        return transport != null && transport.value().equals("audit")
                ? new Ink(Ink.BLUE, Ink.NORMAL, ink.match())
                : ink;
    }

    /** Prints what comes before the message, and returns by how much its further lines are indented. */
    private int head(RawEntry entry) {
        byte[] time = timing.of(entry.stamp(), Dates.shown(entry, found[SOURCE_TIME]));
        out.put(time);
        int width = time.length + 2;
        Field host = hosts ? label(HOST, HOST) : null;
        if (host != null) {
            width += put(' ', host);
        }
        Field sender = label(SENDER, SENDER + 1);
        if (units && label(UNIT, USER_UNIT) != null) {
            width += putUnits(found[UNIT], found[USER_UNIT]);
        } else if (sender != null) {
            width += put(' ', sender);
        } else {
            // journalctl does not count this when it lines up a message.
            out.put(UNKNOWN);
        }
        Field pid = label(PID, PID + 1);
        if (pid != null) {
            width += put('[', pid) + 1;
            out.put(']');
        }
        out.put(':');
        out.put(' ');
        return width;
    }

    /** To line up a message, journalctl takes the user's unit to be as long as the system's. */
    private int putUnits(@Nullable Field system, @Nullable Field user) {
        String first = system == null ? "" : Printable.bytes(system);
        String second = user == null ? "" : (system == null ? "" : "/") + Printable.bytes(user);
        out.put(" " + look.safe(first + second));
        return (first.length() + 1) * (system != null && user != null ? 2 : 1);
    }

    private int put(char before, Field field) {
        out.put(before);
        out.putValue(field);
        return field.pair().length - field.nameLength();
    }

    /** The first of these fields that is fit to print. */
    private @Nullable Field label(int first, int last) {
        for (int i = first; i <= last; i++) {
            Field field = found[i];
            if (field != null
                    && (all
                            || (field.pair().length - field.start() < Lines.LONG
                                    && Printable.test(field.pair(), field.start(), field.pair().length, true)))) {
                return field;
            }
        }
        return null;
    }

    /** Whether the value is one line of ASCII that needs no care. */
    private static boolean isPlain(Field field) {
        byte[] pair = field.pair();
        int unfit = 0;
        for (int at = field.start(); at < pair.length; at++) {
            unfit |= pair[at] - ' ' | '~' - pair[at];
        }
        return unfit >= 0;
    }
}
