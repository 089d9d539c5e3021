package dev.spelunk.cli.listing;
import java.time.Duration;
import dev.spelunk.fun.Bytes;
import java.util.SortedMap;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/** A source that counts its rows without yielding them. */
public interface Counter {
    /** How many rows have each value of a field; empty if it cannot tell for that one. */
    Optional<Map<Bytes, Long>> byValue(String field);

    /** How many rows a time field puts into each stretch from 1970 in UTC; empty if it cannot tell for that one. */
    Optional<SortedMap<Instant, Long>> byTime(String field, Duration stretch);
}
