/** The tour: one short section for each library. */
@NullMarked
package dev.spelunk.cli.tour;

import org.jspecify.annotations.NullMarked;
