/** The work behind {@code Fn} and {@code Functions}. */
@NullMarked
package dev.spelunk.fun.calls;

import org.jspecify.annotations.NullMarked;
