package dev.spelunk.cli.systemd;

import dev.spelunk.cli.listing.Counter;
import dev.spelunk.fun.Bytes;
import dev.spelunk.systemd.JournalQuery;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;

/** Counts from the journal's indexes. */
record IndexCounter(JournalQuery query) implements Counter {
    @Override
    public Optional<Map<Bytes, Long>> byValue(String field) {
        return JournalFilter.isStored(field) ? Optional.of(query.countByValueBytes(field)) : Optional.empty();
    }

    @Override
    public long without(String field) {
        return query.countWithout(field);
    }

    @Override
    public Optional<SortedMap<Instant, Long>> byTime(String field, Duration stretch) {
        return field.equals("time") ? Optional.of(query.countByTime(stretch)) : Optional.empty();
    }
}
