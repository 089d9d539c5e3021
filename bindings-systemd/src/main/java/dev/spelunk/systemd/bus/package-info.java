/** Method calls and signals on a message bus. Start at {@link dev.spelunk.systemd.bus.Bus}. */
@NullMarked
package dev.spelunk.systemd.bus;

import org.jspecify.annotations.NullMarked;
