/** The expression language: its parser, its values and its evaluation. */
@NullMarked
package dev.spelunk.fun.internal.expr;

import org.jspecify.annotations.NullMarked;
