/** Owned descriptors, and the reads and writes on them. */
@NullMarked
package dev.spelunk.libc.internal.io;

import org.jspecify.annotations.NullMarked;
