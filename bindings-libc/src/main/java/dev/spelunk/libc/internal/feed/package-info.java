/** The stages behind a feed: its sources, its operators, and the wait for them. */
@NullMarked
package dev.spelunk.libc.internal.feed;

import org.jspecify.annotations.NullMarked;
