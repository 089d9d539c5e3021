/** The event loop. */
@NullMarked
package dev.spelunk.bench.evdev;

import org.jspecify.annotations.NullMarked;
