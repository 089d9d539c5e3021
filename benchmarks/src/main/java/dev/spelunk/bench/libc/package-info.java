/** A trivial call, and a directory walk. */
@NullMarked
package dev.spelunk.bench.libc;

import org.jspecify.annotations.NullMarked;
