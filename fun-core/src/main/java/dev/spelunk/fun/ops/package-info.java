/** The sources and operators behind {@code Seq}, one small class each. */
@NullMarked
package dev.spelunk.fun.ops;

import org.jspecify.annotations.NullMarked;
