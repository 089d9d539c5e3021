/** The machine: its kernel, clocks, users, groups and terminals. */
@NullMarked
package dev.spelunk.libc.system;

import org.jspecify.annotations.NullMarked;
