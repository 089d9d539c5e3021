package dev.spelunk.systemd.internal.journal.entry;

import org.jspecify.annotations.Nullable;

/** Entries one after another. */
public interface Entries {
    /** The next entry, or null if there is none now. */
    @Nullable
    RawEntry next();
}
