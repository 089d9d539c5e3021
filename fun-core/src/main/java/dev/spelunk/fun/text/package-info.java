/** Templates, HTML escaping and unique ids. */
@NullMarked
package dev.spelunk.fun.text;

import org.jspecify.annotations.NullMarked;
