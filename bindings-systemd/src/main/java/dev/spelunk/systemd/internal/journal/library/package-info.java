/** Reading through libsystemd. Not exported. */
@NullMarked
package dev.spelunk.systemd.internal.journal.library;

import org.jspecify.annotations.NullMarked;
