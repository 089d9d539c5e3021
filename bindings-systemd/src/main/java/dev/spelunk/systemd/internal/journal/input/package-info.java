/** What a file or a stream holds, under any compression. */
@NullMarked
package dev.spelunk.systemd.internal.journal.input;

import org.jspecify.annotations.NullMarked;
