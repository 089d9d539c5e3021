/** Owned pointers and memory, and closing what has been opened. */
@NullMarked
package dev.spelunk.libc.internal.own;

import org.jspecify.annotations.NullMarked;
