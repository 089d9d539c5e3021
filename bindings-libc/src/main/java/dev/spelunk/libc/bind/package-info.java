/**
 * What it takes to put a safe wrapper around any jextract output. Such a wrapper also uses {@link dev.spelunk.libc.Fd},
 * {@link dev.spelunk.libc.Feed} and {@link dev.spelunk.fun.RowFields}.
 */
@NullMarked
package dev.spelunk.libc.bind;

import org.jspecify.annotations.NullMarked;
