/** The plumbing that the binding modules share. It is not API, and changes without notice. */
@NullMarked
package dev.spelunk.libc.internal;

import org.jspecify.annotations.NullMarked;
