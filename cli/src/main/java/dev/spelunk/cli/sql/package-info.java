/** The command that runs SQL. */
@NullMarked
package dev.spelunk.cli.sql;

import org.jspecify.annotations.NullMarked;
