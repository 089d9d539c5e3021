/** Compositing with pixman. Start at {@link dev.spelunk.pixman.Image}. */
@NullMarked
package dev.spelunk.pixman;

import org.jspecify.annotations.NullMarked;
