/** The work behind {@code Fn} and {@code Functions}. */
@NullMarked
package dev.spelunk.fun.internal.calls;

import org.jspecify.annotations.NullMarked;
