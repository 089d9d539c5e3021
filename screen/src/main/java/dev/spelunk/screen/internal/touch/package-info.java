/** Touches, from a panel's units to the screen's pixels. */
@NullMarked
package dev.spelunk.screen.internal.touch;

import org.jspecify.annotations.NullMarked;
