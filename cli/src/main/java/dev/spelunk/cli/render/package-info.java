/** The {@code render} command, and its scenes: short programs on the public API of the pixman binding. */
@NullMarked
package dev.spelunk.cli.render;

import org.jspecify.annotations.NullMarked;
