package dev.spelunk.systemd;

import java.time.Instant;
import java.util.List;
import java.util.stream.Collector;

/**
 * The entries that have one {@linkplain JournalEntry#pattern() pattern}.
 *
 * @param pattern empty for the entries without a message, and {@link #OTHERS} for those of patterns that were dropped
 * @param first the earliest date among them
 * @param last the latest date among them
 * @param example the first such message that was read, cut to 1,000 bytes
 */
public record PatternCount(String pattern, long count, Instant first, Instant last, String example) {
    /** Stands for the rare patterns that were dropped to bound the memory. No message has this pattern. */
    public static final String OTHERS = "<*> <*> (rare patterns)";

    /**
     * Counts any entries by their patterns, the greatest count first. It keeps up to 20,000 patterns. When more come, it
     * moves the rarer half into {@link #OTHERS}, and a pattern that comes back after that is counted anew.
     */
    public static Collector<JournalEntry, ?, List<PatternCount>> collector() {
        return Collector.of(PatternTable::new, PatternTable::add, PatternTable::addAll, PatternTable::counts);
    }
}
