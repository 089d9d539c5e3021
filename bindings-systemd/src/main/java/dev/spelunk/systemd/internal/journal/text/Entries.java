package dev.spelunk.systemd.internal.journal.text;

import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import org.jspecify.annotations.Nullable;

/** Entries one after another. */
interface Entries {
    /** The next, or null at the end. */
    @Nullable
    RawEntry next();
}
