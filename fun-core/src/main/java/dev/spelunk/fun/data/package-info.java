/** Maps and nested data. */
@NullMarked
package dev.spelunk.fun.data;

import org.jspecify.annotations.NullMarked;
