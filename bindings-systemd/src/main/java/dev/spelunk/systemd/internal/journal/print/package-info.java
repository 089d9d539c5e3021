/** journalctl's output formats. Not exported. */
@NullMarked
package dev.spelunk.systemd.internal.journal.print;

import org.jspecify.annotations.NullMarked;
