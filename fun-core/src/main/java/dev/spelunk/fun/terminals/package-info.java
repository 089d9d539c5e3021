/** The terminal operations and bridges behind {@code Seq}. */
@NullMarked
package dev.spelunk.fun.terminals;

import org.jspecify.annotations.NullMarked;
