/** The virtual terminal that the screens of this process occupy. */
@NullMarked
package dev.spelunk.screen.internal.console;

import org.jspecify.annotations.NullMarked;
