/** Reading, querying and printing the journal. */
@NullMarked
package dev.spelunk.bench.systemd;

import org.jspecify.annotations.NullMarked;
