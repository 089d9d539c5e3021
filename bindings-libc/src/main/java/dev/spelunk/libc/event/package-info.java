/** Things to wait for: descriptors, counters, timers and file changes. */
@NullMarked
package dev.spelunk.libc.event;

import org.jspecify.annotations.NullMarked;
