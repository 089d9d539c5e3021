package dev.spelunk.systemd.internal.print;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.systemd.internal.entry.Field;
import dev.spelunk.systemd.internal.entry.RawEntry;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The classic syslog line, in local time. The strings here hold bytes, one to a character. */
public final class ShortFormat implements Consumer<RawEntry> {
    private static final String MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec";
    private static final int LONGEST_LABEL = 299;
    private static final long LAST_VALID_TIME = (1L << 55) - 1;
    private static final byte[] UNKNOWN = " unknown".getBytes(ISO_8859_1);

    private static final int MESSAGE = 0;
    private static final int HOST = 1;
    private static final int SENDER = 2;
    private static final int PID = 4;
    private static final int SOURCE_TIME = 6;
    private static final NameTable NAMES = new NameTable(
            "MESSAGE", "_HOSTNAME", "SYSLOG_IDENTIFIER", "_COMM", "_PID", "SYSLOG_PID", "_SOURCE_REALTIME_TIMESTAMP");

    private final Output out;
    private final ZoneId zone = ZoneId.systemDefault();
    private final @Nullable Field[] found = new Field[SOURCE_TIME + 1];
    // The date and time, which hold but for the seconds from this second on for a minute.
    private byte[] stamp = {};
    private long minute = Long.MAX_VALUE;

    /** It is compiled only for a message that may need it. */
    private static final class Decoration {
        static final Pattern ANY = Pattern.compile("\\e\\[[0-9;]*+m|\\e\\][ -~]*+\\a|(?<!\\r)\\r++(?=\\n|\\z)");
    }

    public ShortFormat(Output out) {
        this.out = out;
    }

    @Override
    public void accept(RawEntry entry) {
        NAMES.findLast(entry, found);
        Field message = found[MESSAGE];
        if (message == null) {
            return;
        }
        int indent = head(entry);
        if (isPlain(message)) {
            out.putValue(message);
        } else {
            out.put(tidied(text(message), indent));
        }
        out.put('\n');
    }

    private static String tidied(String given, int indent) {
        String message = given.indexOf('\033') >= 0 || given.indexOf('\r') >= 0
                ? Decoration.ANY.matcher(given).replaceAll("")
                : given;
        message = message.replace("\t", "        ");
        if (!Printable.test(message.getBytes(ISO_8859_1), 0, message.length(), true)) {
            return "[" + size(message.length()) + " blob data]";
        }
        String lines = message.endsWith("\n") ? message.substring(0, message.length() - 1) : message;
        return lines.replace("\n", "\n" + " ".repeat(indent));
    }

    /** Prints what comes before the message, and returns by how much its further lines are indented. */
    private int head(RawEntry entry) {
        out.put(stamp(time(entry) / 1_000_000));
        int width = stamp.length + 2;
        Field host = label(HOST, HOST);
        if (host != null) {
            width += put(' ', host);
        }
        Field sender = label(SENDER, SENDER + 1);
        if (sender != null) {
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

    private int put(char before, Field field) {
        out.put(before);
        out.putValue(field);
        return field.pair().length - field.nameLength();
    }

    /** The sender's own time if it gave one, and else the journal's. */
    private long time(RawEntry entry) {
        Field source = found[SOURCE_TIME];
        long micros = 0;
        if (source != null) {
            byte[] pair = source.pair();
            for (int at = source.start(); at < pair.length && micros >= 0 && micros <= LAST_VALID_TIME; at++) {
                int digit = pair[at] - '0';
                boolean sign = at == source.start() && pair[at] == '+';
                micros = digit >= 0 && digit <= 9 ? micros * 10 + digit : sign ? 0 : -1;
            }
        }
        return micros > 0 && micros <= LAST_VALID_TIME ? micros : entry.stamp().realtime();
    }

    private byte[] stamp(long second) {
        if (second < minute || second - minute >= 60) {
            LocalDateTime time = LocalDateTime.ofInstant(Instant.ofEpochSecond(second), zone);
            minute = second - time.getSecond();
            int month = time.getMonthValue() * 3;
            stamp = MONTHS.substring(month - 3, month).concat(" 00 00:00:00").getBytes(ISO_8859_1);
            two(4, time.getDayOfMonth());
            two(7, time.getHour());
            two(10, time.getMinute());
        }
        two(13, (int) (second - minute));
        return stamp;
    }

    private void two(int at, int number) {
        stamp[at] = (byte) ('0' + number / 10);
        stamp[at + 1] = (byte) ('0' + number % 10);
    }

    /** The first of these fields that is fit to print. */
    private @Nullable Field label(int first, int last) {
        for (int i = first; i <= last; i++) {
            Field field = found[i];
            if (field != null
                    && field.pair().length - field.start() <= LONGEST_LABEL
                    && Printable.test(field.pair(), field.start(), field.pair().length, true)) {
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

    private static String text(Field field) {
        return new String(field.pair(), field.start(), field.pair().length - field.start(), ISO_8859_1);
    }

    private static String size(long bytes) {
        int power = (63 - Long.numberOfLeadingZeros(bytes)) / 10;
        if (power == 0) {
            return bytes + "B";
        }
        long tenths = (bytes >> (10 * (power - 1))) * 10 / 1024;
        return tenths / 10 + "." + tenths % 10 + "KMG".charAt(power - 1);
    }
}
