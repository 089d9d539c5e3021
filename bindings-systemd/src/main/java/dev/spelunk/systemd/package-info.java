/** libsystemd: the journal, units, sessions and service notification. */
@NullMarked
package dev.spelunk.systemd;

import org.jspecify.annotations.NullMarked;
