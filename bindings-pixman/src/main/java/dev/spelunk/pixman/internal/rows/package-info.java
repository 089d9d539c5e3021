/** Reading and writing pixels from Java, by rows and in bands. */
@NullMarked
package dev.spelunk.pixman.internal.rows;

import org.jspecify.annotations.NullMarked;
