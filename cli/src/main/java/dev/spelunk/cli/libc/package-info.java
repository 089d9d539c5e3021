/** The files command. */
@NullMarked
package dev.spelunk.cli.libc;

import org.jspecify.annotations.NullMarked;
