/** The calls into SQLite, and its calls back. */
@NullMarked
package dev.spelunk.sql.internal.sqlite;

import org.jspecify.annotations.NullMarked;
