/** The spelunk command: it parses flags, calls the public API, and prints. */
@NullMarked
package dev.spelunk.cli;

import org.jspecify.annotations.NullMarked;
