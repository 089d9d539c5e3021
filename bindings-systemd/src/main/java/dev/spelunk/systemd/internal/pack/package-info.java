/** What a file or a stream holds, under any compression. */
@NullMarked
package dev.spelunk.systemd.internal.pack;

import org.jspecify.annotations.NullMarked;
