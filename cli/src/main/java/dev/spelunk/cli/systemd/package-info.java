/** The commands journal, units, sessions and machines. */
@NullMarked
package dev.spelunk.cli.systemd;

import org.jspecify.annotations.NullMarked;
