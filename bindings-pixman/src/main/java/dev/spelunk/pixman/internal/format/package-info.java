/** pixman's numbers: format codes, palettes, colours and fixed point. */
@NullMarked
package dev.spelunk.pixman.internal.format;

import org.jspecify.annotations.NullMarked;
