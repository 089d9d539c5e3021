/** Sampling in Java, in floating point, where pixman would be wrong or slow. */
@NullMarked
package dev.spelunk.pixman.internal.sample;

import org.jspecify.annotations.NullMarked;
