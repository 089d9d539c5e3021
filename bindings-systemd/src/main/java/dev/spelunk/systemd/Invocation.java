package dev.spelunk.systemd;

import java.time.Instant;

/**
 * One run of a unit, from its start to its stop.
 *
 * @param id what the unit's entries have as {@code _SYSTEMD_INVOCATION_ID}
 * @param first the date of its first entry
 * @param last the date of its last entry
 */
public record Invocation(Id128 id, Instant first, Instant last) {}
