/** Unix, TCP and UDP sockets, and name resolution. */
@NullMarked
package dev.spelunk.libc.net;

import org.jspecify.annotations.NullMarked;
