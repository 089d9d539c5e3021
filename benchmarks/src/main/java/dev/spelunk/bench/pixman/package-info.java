/** Compositing, the pixel loop, and bands on two threads. */
@NullMarked
package dev.spelunk.bench.pixman;

import org.jspecify.annotations.NullMarked;
