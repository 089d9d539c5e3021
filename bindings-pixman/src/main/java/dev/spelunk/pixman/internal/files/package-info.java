/** Reads and writes PNG and PPM. */
@NullMarked
package dev.spelunk.pixman.internal.files;

import org.jspecify.annotations.NullMarked;
