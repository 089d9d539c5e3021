/** Compositing, shapes and glyphs, and the checks that keep them safe. */
@NullMarked
package dev.spelunk.pixman.internal.draw;

import org.jspecify.annotations.NullMarked;
