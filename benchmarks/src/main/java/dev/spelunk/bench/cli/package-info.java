/** The command as a whole process: how fast it starts, and how it grows. */
@NullMarked
package dev.spelunk.bench.cli;

import org.jspecify.annotations.NullMarked;
