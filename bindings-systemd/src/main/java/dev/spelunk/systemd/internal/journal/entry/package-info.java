/** One entry as plain bytes, whatever it was read from. Not exported. */
@NullMarked
package dev.spelunk.systemd.internal.journal.entry;

import org.jspecify.annotations.NullMarked;
