/** Lists the outputs of the machine, and opens the one that is wanted. */
@NullMarked
package dev.spelunk.screen.internal.find;

import org.jspecify.annotations.NullMarked;
