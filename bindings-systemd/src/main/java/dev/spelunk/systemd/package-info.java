/** The journal as a queryable sequence. Start at {@link dev.spelunk.systemd.Journal}. */
@NullMarked
package dev.spelunk.systemd;

import org.jspecify.annotations.NullMarked;
