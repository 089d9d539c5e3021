/** The operators behind {@code Seq}. */
@NullMarked
package dev.spelunk.fun.internal.ops;

import org.jspecify.annotations.NullMarked;
