package dev.spelunk.systemd.bus;

import java.util.Map;
import java.util.Set;

/**
 * The properties of one interface that have changed together, by their names on the bus.
 *
 * @param values the new values, each of its getter's type
 * @param invalidated those whose new value was not sent, and has to be asked for
 */
public record PropertyChanges(Map<String, Object> values, Set<String> invalidated) {
    /** Copies both. */
    public PropertyChanges {
        values = Map.copyOf(values);
        invalidated = Set.copyOf(invalidated);
    }
}
