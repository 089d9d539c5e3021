/** What every kind of display does, and the one in memory. */
@NullMarked
package dev.spelunk.screen.internal.display;

import org.jspecify.annotations.NullMarked;
