package dev.spelunk.systemd.internal.dump;

import dev.spelunk.systemd.internal.entry.RawEntry;
import org.jspecify.annotations.Nullable;

/** Entries one after another. */
interface Entries {
    /** The next, or null at the end. */
    @Nullable
    RawEntry next();
}
