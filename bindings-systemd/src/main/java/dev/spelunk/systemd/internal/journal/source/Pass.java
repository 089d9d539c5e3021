package dev.spelunk.systemd.internal.journal.source;

import dev.spelunk.systemd.internal.journal.entry.Entries;
import java.time.Duration;
import java.util.Optional;

/** The entries along a plan, and perhaps more that its match would have left out. Its source owns what it uses. */
public interface Pass extends Entries {
    /** False if the plan starts at a cursor whose entry is gone. */
    boolean foundStart();

    /** Whether no entry will come any more. It is asked of a pass that follows, after that has found nothing. */
    default boolean hasEnded() {
        return true;
    }

    /** When a pass that follows should be asked again without a notice, which a network file system does not give. */
    default Optional<Duration> patience() {
        return Optional.empty();
    }
}
