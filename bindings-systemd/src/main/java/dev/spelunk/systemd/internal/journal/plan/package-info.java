/** What a query asks of the journal's indexes. Not exported. */
@NullMarked
package dev.spelunk.systemd.internal.journal.plan;

import org.jspecify.annotations.NullMarked;
