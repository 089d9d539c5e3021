/** Owned pointers, and reclaiming those that are forgotten. */
@NullMarked
package dev.spelunk.libc.internal.own;

import org.jspecify.annotations.NullMarked;
