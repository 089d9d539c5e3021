/** What the binding modules tell a query about their rows' fields. */
@NullMarked
package dev.spelunk.fun.internal;

import org.jspecify.annotations.NullMarked;
