/** A query as a table: its columns, values and constraints. No native code. */
@NullMarked
package dev.spelunk.sql.internal.table;

import org.jspecify.annotations.NullMarked;
