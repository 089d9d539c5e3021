/** Serial ports. */
@NullMarked
package dev.spelunk.libc.serial;

import org.jspecify.annotations.NullMarked;
