/** The sources behind {@code Seq}. */
@NullMarked
package dev.spelunk.fun.internal.sources;

import org.jspecify.annotations.NullMarked;
