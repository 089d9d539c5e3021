/** The calls into pixman, and the checks that keep them safe. */
@NullMarked
package dev.spelunk.pixman.internal;

import org.jspecify.annotations.NullMarked;
