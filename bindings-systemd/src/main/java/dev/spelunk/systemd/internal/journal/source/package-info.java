/** What a journal is read from, and the contract that each way of reading it fulfils. Not exported. */
@NullMarked
package dev.spelunk.systemd.internal.journal.source;

import org.jspecify.annotations.NullMarked;
