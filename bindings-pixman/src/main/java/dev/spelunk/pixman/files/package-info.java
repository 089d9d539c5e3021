/** Reads and writes PNG and PPM. */
@NullMarked
package dev.spelunk.pixman.files;

import org.jspecify.annotations.NullMarked;
