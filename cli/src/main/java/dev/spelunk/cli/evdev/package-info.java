/** The inputs, events, record and replay commands. */
@NullMarked
package dev.spelunk.cli.evdev;

import org.jspecify.annotations.NullMarked;
