package dev.spelunk.cli;

import static java.util.Objects.requireNonNullElse;

import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.raw.tm;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.time.zone.ZoneRulesProvider;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.SimpleTimeZone;
import java.util.TimeZone;
import java.util.TreeMap;
import java.util.function.LongFunction;

/**
 * Makes the JVM's time zone that of the C library, where {@code TZ} has a rule such as {@code CET-1CEST,M3.5.0,M10.5.0/3} or
 * the path of a file. The JDK takes only the present offset of those.
 */
final class PosixZone extends ZoneRulesProvider {
    private static final String ID = "Local/TZ";
    private static final long WEEK = Duration.ofDays(7).toSeconds();
    /** The changes of offset are known from 1970 to about 2100. */
    private static final long END = Duration.ofDays(130 * 365).toSeconds();

    private PosixZone() {}

    /** Returns at once for the name of a region, which the JDK knows. */
    static void followTz() {
        String zone = requireNonNullElse(System.getenv("TZ"), "");
        boolean isRule =
                zone.contains(",") || (!zone.contains("/") && zone.chars().anyMatch(Character::isDigit));
        if ((isRule || zone.startsWith("/") || zone.startsWith(":/")) && System.getProperty("user.timezone") == null) {
            registerProvider(new PosixZone());
            TimeZone.setDefault(new SimpleTimeZone(0, ID));
        }
    }

    @Override
    protected Set<String> provideZoneIds() {
        return Set.of(ID);
    }

    /** Asks for the offset of each week, and then for the second of each change. */
    @Override
    protected ZoneRules provideRules(String id, boolean forCaching) {
        List<ZoneOffsetTransition> changes = new ArrayList<>();
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment seconds = arena.allocate(ValueLayout.JAVA_LONG);
            MemorySegment parts = tm.allocate(arena);
            LongFunction<ZoneOffset> offsetAt = time -> {
                seconds.set(ValueLayout.JAVA_LONG, 0, time);
                LibC.localtime_r(seconds, parts);
                return ZoneOffset.ofTotalSeconds(Math.clamp(
                        tm.tm_gmtoff(parts), ZoneOffset.MIN.getTotalSeconds(), ZoneOffset.MAX.getTotalSeconds()));
            };
            ZoneOffset first = offsetAt.apply(0);
            ZoneOffset before = first;
            for (long time = WEEK; time < END; time += WEEK) {
                ZoneOffset after = offsetAt.apply(time);
                if (!after.equals(before)) {
                    long change = firstSecondWith(after, time, offsetAt);
                    changes.add(ZoneOffsetTransition.of(LocalDateTime.ofEpochSecond(change, 0, before), before, after));
                }
                before = after;
            }
            return ZoneRules.of(first, first, List.of(), changes, List.of());
        }
    }

    private static long firstSecondWith(ZoneOffset offset, long endOfWeek, LongFunction<ZoneOffset> offsetAt) {
        long high = endOfWeek;
        for (long low = endOfWeek - WEEK; high - low > 1; ) {
            long middle = (low + high) / 2;
            if (offsetAt.apply(middle).equals(offset)) {
                high = middle;
            } else {
                low = middle;
            }
        }
        return high;
    }

    @Override
    protected NavigableMap<String, ZoneRules> provideVersions(String id) {
        return new TreeMap<>(Map.of("", provideRules(id, false)));
    }
}
