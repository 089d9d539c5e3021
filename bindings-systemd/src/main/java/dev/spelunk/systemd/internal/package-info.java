/** How the journal is found, narrowed, read and printed, and the calling conventions of libsystemd. Not exported. */
@NullMarked
package dev.spelunk.systemd.internal;

import org.jspecify.annotations.NullMarked;
