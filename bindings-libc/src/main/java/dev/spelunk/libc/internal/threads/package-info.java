/** The library's own background threads. */
@NullMarked
package dev.spelunk.libc.internal.threads;

import org.jspecify.annotations.NullMarked;
