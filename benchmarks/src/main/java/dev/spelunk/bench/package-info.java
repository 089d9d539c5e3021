/** The harness: it runs each job beside its peers, checks that they saw the same data, and prints one table. */
@NullMarked
package dev.spelunk.bench;

import org.jspecify.annotations.NullMarked;
