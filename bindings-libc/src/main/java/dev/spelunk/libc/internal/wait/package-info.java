/** Waiting for descriptors without using a CPU or holding a carrier thread. */
@NullMarked
package dev.spelunk.libc.internal.wait;

import org.jspecify.annotations.NullMarked;
