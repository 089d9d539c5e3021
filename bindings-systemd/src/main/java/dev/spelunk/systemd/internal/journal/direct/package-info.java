/** Many journal files as one stream. Not exported. */
@NullMarked
package dev.spelunk.systemd.internal.journal.direct;

import org.jspecify.annotations.NullMarked;
