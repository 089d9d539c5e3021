/** The terminal operations and bridges behind {@code Seq}. */
@NullMarked
package dev.spelunk.fun.internal.terminals;

import org.jspecify.annotations.NullMarked;
