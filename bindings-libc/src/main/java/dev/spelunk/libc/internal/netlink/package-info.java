/** Asks the kernel for its tables over netlink. */
@NullMarked
package dev.spelunk.libc.internal.netlink;

import org.jspecify.annotations.NullMarked;
