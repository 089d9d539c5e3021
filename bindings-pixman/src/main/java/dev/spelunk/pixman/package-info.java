/** pixman: compositing, gradients and regions. */
@NullMarked
package dev.spelunk.pixman;

import org.jspecify.annotations.NullMarked;
