/** A chain of operators, and a {@code where} expression. */
@NullMarked
package dev.spelunk.bench.fun;

import org.jspecify.annotations.NullMarked;
