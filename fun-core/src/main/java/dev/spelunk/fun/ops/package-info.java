/** The operators behind {@code Seq}. */
@NullMarked
package dev.spelunk.fun.ops;

import org.jspecify.annotations.NullMarked;
