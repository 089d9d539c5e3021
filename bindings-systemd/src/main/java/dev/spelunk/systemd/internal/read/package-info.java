/** Many journal files as one stream. Not exported. */
@NullMarked
package dev.spelunk.systemd.internal.read;

import org.jspecify.annotations.NullMarked;
