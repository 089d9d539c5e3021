/** One connection to a bus: who reads its socket, and where replies, signals and calls go. */
@NullMarked
package dev.spelunk.systemd.internal.bus.connection;

import org.jspecify.annotations.NullMarked;
