/** This process and others: ids, limits, signals and spawning. */
@NullMarked
package dev.spelunk.libc.process;

import org.jspecify.annotations.NullMarked;
