/** Reading {@code /proc}, and naming the accounts that it and files mention. */
@NullMarked
package dev.spelunk.libc.internal.proc;

import org.jspecify.annotations.NullMarked;
