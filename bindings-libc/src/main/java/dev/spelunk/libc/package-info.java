/** Descriptors, directories, errors and waiting: what every Spelunk library builds on. */
@NullMarked
package dev.spelunk.libc;

import org.jspecify.annotations.NullMarked;
