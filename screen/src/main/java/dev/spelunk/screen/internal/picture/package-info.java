/** The picture in ordinary memory, and how what changed in it is turned and copied into a display's buffer. */
@NullMarked
package dev.spelunk.screen.internal.picture;

import org.jspecify.annotations.NullMarked;
