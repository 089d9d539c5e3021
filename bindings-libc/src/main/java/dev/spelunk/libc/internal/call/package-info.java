/** Loading, linking and calling C, and the values and descriptors that travel to it and back. */
@NullMarked
package dev.spelunk.libc.internal.call;

import org.jspecify.annotations.NullMarked;
