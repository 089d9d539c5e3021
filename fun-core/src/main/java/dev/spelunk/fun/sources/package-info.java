/** The sources behind {@code Seq}. */
@NullMarked
package dev.spelunk.fun.sources;

import org.jspecify.annotations.NullMarked;
