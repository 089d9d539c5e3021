/** libevdev: input devices, recordings and virtual devices. */
@NullMarked
package dev.spelunk.evdev;

import org.jspecify.annotations.NullMarked;
