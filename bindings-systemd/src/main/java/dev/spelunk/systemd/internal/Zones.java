package dev.spelunk.systemd.internal;

import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.raw.tm;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Locale;
import java.util.TimeZone;

/** The short names of time zones. The JDK's differ from the system's, which has {@code +03} for Istanbul. */
public final class Zones {
    private Zones() {}

    public static String abbreviation(ZonedDateTime time) {
        ZoneId zone = time.getZone();
        if (zone.equals(ZoneOffset.UTC) || zone.getId().endsWith("UTC")) {
            return "UTC";
        }
        if (zone.equals(ZoneId.systemDefault())) {
            try (Arena arena = Arena.ofConfined()) {
                MemorySegment parts = tm.allocate(arena);
                MemorySegment seconds = arena.allocateFrom(ValueLayout.JAVA_LONG, time.toEpochSecond());
                if (LibC.localtime_r(seconds, parts).address() != 0
                        && tm.tm_gmtoff(parts) == time.getOffset().getTotalSeconds()) {
                    return requireNonNull(CStrings.text(tm.tm_zone(parts)));
                }
            }
        }
        return TimeZone.getTimeZone(zone)
                .getDisplayName(zone.getRules().isDaylightSavings(time.toInstant()), TimeZone.SHORT, Locale.US);
    }
}
