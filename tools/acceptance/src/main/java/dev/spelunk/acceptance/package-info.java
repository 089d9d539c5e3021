/** Soak and fuzz runs over the finished libraries. */
@NullMarked
package dev.spelunk.acceptance;

import org.jspecify.annotations.NullMarked;
