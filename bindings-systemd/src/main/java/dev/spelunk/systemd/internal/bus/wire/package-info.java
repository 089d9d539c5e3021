/** D-Bus messages to and from Java values. */
@NullMarked
package dev.spelunk.systemd.internal.bus.wire;

import org.jspecify.annotations.NullMarked;
