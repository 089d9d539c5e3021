/** SQL over any query. Start at {@link dev.spelunk.sql.Database}. */
@NullMarked
package dev.spelunk.sql;

import org.jspecify.annotations.NullMarked;
