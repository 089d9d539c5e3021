package dev.spelunk.systemd.internal.journal.source;

import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import org.jspecify.annotations.Nullable;

/** The entries along a plan, and perhaps more that its match would have left out. Its source owns what it uses. */
public interface Pass {
    /** The next entry, or null if there is none now. */
    @Nullable
    RawEntry next();

    /** False if the plan starts at a cursor whose entry is gone. */
    boolean foundStart();
}
