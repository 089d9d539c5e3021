/** Brings frames to a display, and keeps them there through hotplug and terminal switches. */
@NullMarked
package dev.spelunk.screen.internal.show;

import org.jspecify.annotations.NullMarked;
