/** A pixman image with its memory, settings and locks. */
@NullMarked
package dev.spelunk.pixman.internal.surface;

import org.jspecify.annotations.NullMarked;
