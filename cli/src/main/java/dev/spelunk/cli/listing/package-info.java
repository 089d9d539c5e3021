/** What every listing shares: its flags, and its five output formats. */
@NullMarked
package dev.spelunk.cli.listing;

import org.jspecify.annotations.NullMarked;
