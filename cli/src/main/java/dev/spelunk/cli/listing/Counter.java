package dev.spelunk.cli.listing;

import dev.spelunk.fun.Bytes;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;

/** A source that counts its rows without yielding them. */
public interface Counter {
    /** How many rows have each value of a field; empty if it cannot tell for that one. */
    Optional<Map<Bytes, Long>> byValue(String field);

    /** How many rows lack a field that {@link #byValue} can count. */
    long without(String field);

    /** How many rows a time field puts into each stretch from 1970 in UTC; empty if it cannot tell for that one. */
    Optional<SortedMap<Instant, Long>> byTime(String field, Duration stretch);
}
