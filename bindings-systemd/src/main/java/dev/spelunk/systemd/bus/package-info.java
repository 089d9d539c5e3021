/** D-Bus both ways: calls, signals, proxies and exported objects. Start at {@link dev.spelunk.systemd.bus.Bus}. */
@NullMarked
package dev.spelunk.systemd.bus;

import org.jspecify.annotations.NullMarked;
