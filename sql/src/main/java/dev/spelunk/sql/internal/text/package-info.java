/** The text of a statement: its words, and what to say of a mistake in it. */
@NullMarked
package dev.spelunk.sql.internal.text;

import org.jspecify.annotations.NullMarked;
