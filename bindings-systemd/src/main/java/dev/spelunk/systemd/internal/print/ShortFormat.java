package dev.spelunk.systemd.internal.print;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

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
    private static final Pattern DECORATION =
            Pattern.compile("\\e\\[[0-9;]*+m|\\e\\][ -~]*+\\a|(?<!\\r)\\r++(?=\\n|\\z)");

    private final Output out;
    private final ZoneId zone = ZoneId.systemDefault();
    private long second = -1;
    private String stamp = "";

    public ShortFormat(Output out) {
        this.out = out;
    }

    @Override
    public void accept(RawEntry entry) {
        String message = last(entry, "MESSAGE");
        if (message == null) {
            return;
        }
        String sender = label(entry, "SYSLOG_IDENTIFIER", "_COMM");
        String head = head(entry, sender);
        out.put(head);
        if (message.indexOf('\033') >= 0 || message.indexOf('\r') >= 0) {
            message = DECORATION.matcher(message).replaceAll("");
        }
        message = message.replace("\t", "        ");
        if (!isPrintable(message)) {
            out.put("[" + size(message.length()) + " blob data]");
        } else if (message.indexOf('\n') < 0) {
            out.put(message);
        } else {
            String lines = message.endsWith("\n") ? message.substring(0, message.length() - 1) : message;
            // journalctl does not count the stand-in for a sender when it lines these up.
            int indent = head.length() - (sender == null ? " unknown".length() : 0);
            out.put(lines.replace("\n", "\n" + " ".repeat(indent)));
        }
        out.put('\n');
    }

    private String head(RawEntry entry, @Nullable String sender) {
        StringBuilder head = new StringBuilder(stamp(time(entry)));
        String host = label(entry, "_HOSTNAME");
        if (host != null) {
            head.append(' ').append(host);
        }
        head.append(' ').append(requireNonNullElse(sender, "unknown"));
        String pid = label(entry, "_PID", "SYSLOG_PID");
        if (pid != null) {
            head.append('[').append(pid).append(']');
        }
        return head.append(": ").toString();
    }

    /** The sender's own time if it gave one, and else the journal's. */
    private static long time(RawEntry entry) {
        String source = last(entry, "_SOURCE_REALTIME_TIMESTAMP");
        try {
            long micros = source == null ? 0 : Long.parseLong(source);
            return micros > 0 && micros <= LAST_VALID_TIME ? micros : entry.realtime();
        } catch (NumberFormatException notANumber) {
            return entry.realtime();
        }
    }

    private String stamp(long micros) {
        if (micros / 1_000_000 != second) {
            second = micros / 1_000_000;
            LocalDateTime time = LocalDateTime.ofInstant(Instant.ofEpochSecond(second), zone);
            stamp = MONTHS.substring(time.getMonthValue() * 3 - 3, time.getMonthValue() * 3) + " "
                    + two(time.getDayOfMonth()) + " " + two(time.getHour()) + ":" + two(time.getMinute()) + ":"
                    + two(time.getSecond());
        }
        return stamp;
    }

    private static String two(int number) {
        return (number < 10 ? "0" : "") + number;
    }

    /** The first of the fields that is fit to print. */
    private static @Nullable String label(RawEntry entry, String... names) {
        for (String name : names) {
            String value = last(entry, name);
            if (value != null && value.length() <= LONGEST_LABEL && isPrintable(value)) {
                return value;
            }
        }
        return null;
    }

    private static @Nullable String last(RawEntry entry, String name) {
        int last = -1;
        for (int pair = entry.find(name, 1); pair >= 0; pair = entry.find(name, pair + 1)) {
            last = pair;
        }
        return last < 0 ? null : new String(entry.bytes(last, name), ISO_8859_1);
    }

    private static boolean isPrintable(String bytes) {
        return Printable.test(bytes.getBytes(ISO_8859_1), 0, bytes.length(), true);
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
