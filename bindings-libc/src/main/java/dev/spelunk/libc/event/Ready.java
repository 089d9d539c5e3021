package dev.spelunk.libc.event;

import dev.spelunk.libc.Fd;
import java.util.Set;

/**
 * A descriptor that has become ready.
 *
 * @param fd the descriptor, as it was given
 * @param events what it is ready for
 */
public record Ready(Fd fd, Set<Readiness> events) {}
