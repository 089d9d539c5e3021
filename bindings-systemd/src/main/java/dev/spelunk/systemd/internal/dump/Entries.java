package dev.spelunk.systemd.internal.dump;
import org.jspecify.annotations.Nullable;
import dev.spelunk.systemd.internal.entry.RawEntry;

/** Entries one after another. */
interface Entries {
    /** The next, or null at the end. */
    @Nullable RawEntry next();
}
