package dev.spelunk.systemd;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.Zones;
import dev.spelunk.systemd.internal.journal.print.Dates;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads times as journalctl's {@code --since} and {@code --until} take them. It needs no libsystemd, and is for any thread. */
public final class Timestamps {
    private static final int LONGEST = 200;
    private static final String NUMBER = "\\d{1,18}(?:\\.\\d{1,9})?";
    private static final Pattern SPAN_PART = Pattern.compile("\\G *(" + NUMBER + ") *([a-zA-Zµμ]*)");
    private static final Pattern CALENDAR = Pattern.compile("(?:(?<weekday>[a-zA-Z]{3,9}) )?"
            + "(?:(?<year>\\d{4}|\\d{2})-(?<month>\\d{1,2})-(?<day>\\d{1,2})(?:[ T](?=\\d)|$))?"
            + "(?:(?<hour>\\d{1,2}):(?<minute>\\d{1,2})(?::(?<second>\\d{1,2})(?:\\.(?<fraction>\\d{1,9}))?)?)?");
    private static final Pattern ZONED = Pattern.compile(
            "(.*\\d:\\d[\\d.]*) ?(Z|[+-]\\d\\d(?::?\\d\\d)?)|(.*) ([A-Z][\\w/+-]+|[+-]\\d\\d(?::?\\d\\d)?)");
    private static final Pattern SYSLOG = Pattern.compile("([a-zA-Z]{3,9}) +(\\d{1,2}) (\\d{1,2}:\\d{1,2}:[\\d.]+)");

    private Timestamps() {}

    /** A time from 1970 on as systemd's tools print it, in the local zone: {@code Mon 2024-03-04 10:00:00 CET}. */
    public static String format(Instant time) {
        return Dates.full(Calls.micros(time));
    }

    /** As {@link #parse(String, ZonedDateTime)}, now and in the local time zone. */
    public static Instant parse(String text) {
        return parse(text, ZonedDateTime.now(ZoneId.systemDefault()));
    }

    /**
     * Reads {@code 2026-03-01}, {@code 2026-03-01 14:05[:09[.5]]} or {@code 14:05}, each with an optional weekday before
     * and zone after it; {@code Mar 01 14:05:09}, in this year; {@code now}, {@code today}, {@code yesterday} or {@code tomorrow}; a span as in {@code -1h},
     * {@code +2min 30s}, {@code 2 days ago} or {@code 5min left}; or {@code @} and the seconds since 1970.
     *
     * @param now what relative times count from, and the zone of those that name none
     * @throws IllegalArgumentException for anything else
     */
    public static Instant parse(String text, ZonedDateTime now) {
        requireNonNull(now);
        if (text.length() > LONGEST) {
            throw new IllegalArgumentException("a time has at most " + LONGEST + " characters");
        }
        try {
            return read(text.strip(), now);
        } catch (DateTimeException | ArithmeticException e) {
            throw new IllegalArgumentException("'" + text + "' is not a time: " + e.getMessage(), e);
        }
    }

    private static Instant read(String text, ZonedDateTime now) {
        if (text.startsWith("@")) {
            return Instant.EPOCH.plus(span(text.substring(1)));
        } else if (text.startsWith("+") || text.endsWith(" left")) {
            return now.toInstant().plus(span(text.replaceFirst("^\\+| left$", "")));
        } else if (text.startsWith("-") || text.endsWith(" ago")) {
            return now.toInstant().minus(span(text.replaceFirst("^-| ago$", "")));
        }
        Matcher zoned = ZONED.matcher(text);
        if (!zoned.matches()) {
            return local(text, now).toInstant();
        }
        int group = zoned.group(1) != null ? 1 : 3;
        return local(zoned.group(group), now.withZoneSameInstant(zone(zoned.group(group + 1), now)))
                .toInstant();
    }

    /** The local zone's abbreviations stand for their offsets, whatever the season; and so does one such as CET anywhere. */
    private static ZoneId zone(String name, ZonedDateTime now) {
        if (name.matches("[A-Z]{3,5}") && !name.equals("UTC")) {
            for (int months = 0; months < 12; months += 3) {
                if (Zones.abbreviation(now.minusMonths(months)).equals(name)) {
                    return now.minusMonths(months).getOffset();
                }
            }
            return ZoneId.of(name, Map.of("EST", "-05:00", "MST", "-07:00", "HST", "-10:00"))
                    .getRules()
                    .getStandardOffset(now.toInstant());
        }
        return ZoneId.of(name);
    }

    private static ZonedDateTime local(String text, ZonedDateTime now) {
        return switch (text) {
            case "now" -> now;
            case "today" -> now.toLocalDate().atStartOfDay(now.getZone());
            case "yesterday" -> now.toLocalDate().minusDays(1).atStartOfDay(now.getZone());
            case "tomorrow" -> now.toLocalDate().plusDays(1).atStartOfDay(now.getZone());
            default -> calendar(text, now.toLocalDate()).atZone(now.getZone());
        };
    }

    private static LocalDateTime calendar(String text, LocalDate today) {
        Matcher syslog = SYSLOG.matcher(text);
        for (Month month : syslog.matches() ? Month.values() : new Month[0]) {
            if (month.name().startsWith(syslog.group(1).toUpperCase(Locale.ROOT))) {
                return calendar(
                        syslog.group(3), LocalDate.of(today.getYear(), month, Integer.parseInt(syslog.group(2))));
            }
        }
        Matcher parts = CALENDAR.matcher(text);
        if (!parts.matches() || (parts.group("year") == null && parts.group("hour") == null)) {
            throw new DateTimeException("use a form like '2026-03-01 14:05', 'yesterday', '-1h' or '2 days ago'");
        }
        LocalDate date = parts.group("year") == null
                ? today
                : LocalDate.of(year(parts.group("year")), number(parts, "month"), number(parts, "day"));
        String weekday = parts.group("weekday");
        if (weekday != null && !date.getDayOfWeek().name().startsWith(weekday.toUpperCase(Locale.ROOT))) {
            throw new DateTimeException(date + " is not a " + weekday);
        }
        String nanos = (requireNonNullElse(parts.group("fraction"), "") + "000000000").substring(0, 9);
        return date.atTime(LocalTime.of(
                number(parts, "hour"), number(parts, "minute"), number(parts, "second"), Integer.parseInt(nanos)));
    }

    // Two digits are read as strptime reads them.
    private static int year(String digits) {
        int year = Integer.parseInt(digits);
        return digits.length() == 4 ? year : year + (year < 69 ? 2000 : 1900);
    }

    private static int number(Matcher parts, String group) {
        return Integer.parseInt(requireNonNullElse(parts.group(group), "0"));
    }

    private static Duration span(String text) {
        BigDecimal micros = BigDecimal.ZERO;
        Matcher part = SPAN_PART.matcher(text);
        int end = 0;
        while (part.find()) {
            micros = micros.add(new BigDecimal(part.group(1)).multiply(BigDecimal.valueOf(unit(part.group(2)))));
            end = part.end();
        }
        if (end == 0 || end < text.length()) {
            throw new DateTimeException("a span is numbers with units, as in '1h 30min'");
        }
        return Calls.duration(micros.toBigInteger().longValueExact());
    }

    /** In microseconds. A year is 365.25 days, and a month a twelfth of that. */
    private static long unit(String name) {
        return switch (name) {
            case "us", "usec", "µs", "μs" -> 1;
            case "ms", "msec" -> 1000;
            case "", "s", "sec", "second", "seconds" -> 1_000_000;
            case "m", "min", "minute", "minutes" -> 60_000_000;
            case "h", "hr", "hour", "hours" -> 3_600_000_000L;
            case "d", "day", "days" -> 86_400_000_000L;
            case "w", "week", "weeks" -> 604_800_000_000L;
            case "M", "month", "months" -> 2_629_800_000_000L;
            case "y", "year", "years" -> 31_557_600_000_000L;
            default -> throw new DateTimeException("'" + name + "' is not a unit of time");
        };
    }
}
