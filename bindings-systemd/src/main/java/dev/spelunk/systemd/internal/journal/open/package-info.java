/** Finds the files of a journal, picks the sources that read them, and merges those. Not exported. */
@NullMarked
package dev.spelunk.systemd.internal.journal.open;

import org.jspecify.annotations.NullMarked;
