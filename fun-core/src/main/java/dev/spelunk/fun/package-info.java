/** Lazy sequences, functions, and the query language that every source shares. */
@NullMarked
package dev.spelunk.fun;

import org.jspecify.annotations.NullMarked;
