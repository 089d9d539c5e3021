package dev.spelunk.systemd;

/**
 * An entry that {@link JournalQuery#around} gives: a match, or a neighbour of one.
 *
 * @param isMatch whether it passes the condition that was searched for
 * @param followsGap whether entries were left out between the one that came before it and this one
 */
public record ContextEntry(JournalEntry entry, boolean isMatch, boolean followsGap) {}
