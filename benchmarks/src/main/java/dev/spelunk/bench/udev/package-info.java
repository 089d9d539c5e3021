/** Enumerating devices, and a query with and without pushdown. */
@NullMarked
package dev.spelunk.bench.udev;

import org.jspecify.annotations.NullMarked;
