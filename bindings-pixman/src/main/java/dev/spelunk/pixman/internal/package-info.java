/** The generated loader of the library. */
@NullMarked
package dev.spelunk.pixman.internal;

import org.jspecify.annotations.NullMarked;
