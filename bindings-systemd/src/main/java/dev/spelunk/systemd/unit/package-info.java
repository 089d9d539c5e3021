/** Listing and controlling units. Start at {@link dev.spelunk.systemd.unit.Units}. */
@NullMarked
package dev.spelunk.systemd.unit;

import org.jspecify.annotations.NullMarked;
