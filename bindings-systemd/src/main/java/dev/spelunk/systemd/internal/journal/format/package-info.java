/** One journal file: its header, objects and hash tables. Not exported. */
@NullMarked
package dev.spelunk.systemd.internal.journal.format;

import org.jspecify.annotations.NullMarked;
