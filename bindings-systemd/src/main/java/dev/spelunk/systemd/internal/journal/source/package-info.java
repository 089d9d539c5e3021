/** The interfaces that each way of reading a journal fulfils, and the work that they share. Not exported. */
@NullMarked
package dev.spelunk.systemd.internal.journal.source;

import org.jspecify.annotations.NullMarked;
