package dev.spelunk.systemd.internal.journal.print;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.systemd.internal.Zones;
import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import org.jspecify.annotations.Nullable;

/** Writes the dates of entries in one form. Within a minute only the last digits are made anew. */
public final class Dates {
    public enum Form {
        /** {@code Mar 04 10:00:00}. */
        SYSLOG,
        /** {@code 2024-03-04T10:00:00+01:00}. */
        ISO,
        /** {@code Mon 2024-03-04 10:00:00 CET}. */
        FULL
    }

    private static final String MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec";
    private static final String DAYS = "MonTueWedThuFriSatSun";
    private static final long LAST_VALID_TIME = (1L << 55) - 1;

    private final Form form;
    private final boolean precise;
    private final ZoneId zone;
    private byte[] text = {};
    private int secondsAt;
    private long minute = Long.MAX_VALUE;

    Dates(Form form, boolean precise, ZoneId zone) {
        this.form = form;
        this.precise = precise;
        this.zone = zone;
    }

    /** In the full form, and the local zone. */
    public static String full(long micros) {
        return new String(new Dates(Form.FULL, false, ZoneId.systemDefault()).of(micros), ISO_8859_1);
    }

    /** The sender's own time if it gave one, and else the journal's. */
    static long shown(RawEntry entry, @Nullable Field source) {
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

    /** The array is written over by the next call. */
    byte[] of(long micros) {
        long second = micros / 1_000_000;
        if (second < minute || second - minute >= 60) {
            startMinute(second);
        }
        write(secondsAt, 2, (int) (second - minute));
        if (precise) {
            write(secondsAt + 3, 6, (int) (micros % 1_000_000));
        }
        return text;
    }

    private void write(int start, int digits, int number) {
        for (int at = start + digits - 1, rest = number; at >= start; at--, rest /= 10) {
            text[at] = (byte) ('0' + rest % 10);
        }
    }

    private void startMinute(long second) {
        ZonedDateTime time = Instant.ofEpochSecond(second).atZone(zone);
        minute = second - time.getSecond();
        String head = switch (form) {
            case SYSLOG -> name(MONTHS, time.getMonthValue()) + " " + two(time.getDayOfMonth()) + " ";
            case ISO -> time.toLocalDate() + "T";
            case FULL -> name(DAYS, time.getDayOfWeek().getValue()) + " " + time.toLocalDate() + " ";
        };
        int offset = time.getOffset().getTotalSeconds() / 60;
        String tail = switch (form) {
            case SYSLOG -> "";
            case ISO -> (offset <= -60 ? "-" : "+") + two(Math.abs(offset) / 60) + ":" + two(Math.abs(offset) % 60);
            case FULL -> " " + Zones.abbreviation(time);
        };
        secondsAt = head.length() + 6;
        text = (head + two(time.getHour()) + ":" + two(time.getMinute()) + (precise ? ":00.000000" : ":00") + tail)
                .getBytes(ISO_8859_1);
    }

    private static String name(String names, int number) {
        return names.substring(number * 3 - 3, number * 3);
    }

    private static String two(int number) {
        return (number < 10 ? "0" : "") + number;
    }
}
