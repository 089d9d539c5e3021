/** Loading libsystemd, and its calling conventions. Not exported. */
@NullMarked
package dev.spelunk.systemd.internal;

import org.jspecify.annotations.NullMarked;
