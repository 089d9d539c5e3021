package dev.spelunk.cli.listing;

import dev.spelunk.fun.Row;

/** One output format. */
interface Printer {
    default void start() {}

    void row(Row row);

    /** Passes on what it has buffered. */
    default void flush() {}

    default void end() {}
}
