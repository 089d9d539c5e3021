/** One journal file: its header, objects and hash tables. Not exported. */
@NullMarked
package dev.spelunk.systemd.internal.file;

import org.jspecify.annotations.NullMarked;
