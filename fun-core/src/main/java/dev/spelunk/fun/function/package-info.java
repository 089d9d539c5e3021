/** Typed functions made from other functions, and calls that are put off or thinned out. */
@NullMarked
package dev.spelunk.fun.function;

import org.jspecify.annotations.NullMarked;
