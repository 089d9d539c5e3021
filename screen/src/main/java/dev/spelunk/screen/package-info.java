/** pixman on a real display, with touch. Start at {@link dev.spelunk.screen.Screen}. */
@NullMarked
package dev.spelunk.screen;

import org.jspecify.annotations.NullMarked;
