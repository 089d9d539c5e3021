/** Reading through libsystemd. Not exported. */
@NullMarked
package dev.spelunk.systemd.internal.fallback;

import org.jspecify.annotations.NullMarked;
