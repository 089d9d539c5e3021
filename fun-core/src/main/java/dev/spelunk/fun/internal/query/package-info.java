/** Queries: what is known of the fields, the checks of a clause, and what a planner sees. */
@NullMarked
package dev.spelunk.fun.internal.query;

import org.jspecify.annotations.NullMarked;
