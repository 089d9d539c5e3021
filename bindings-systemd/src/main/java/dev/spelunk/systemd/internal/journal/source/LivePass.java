package dev.spelunk.systemd.internal.journal.source;

import java.time.Duration;
import java.util.Optional;

/** A pass that can be asked again after it has found nothing. */
public interface LivePass extends Pass {
    /** Whether the plan's end has been passed, so that no entry will come any more. */
    boolean hasEnded();

    /** Whether it has given all that it can, and a file has come that only another kind of source can read. */
    default boolean isOutgrown() {
        return false;
    }

    /** The descriptor that becomes readable when there may be more. */
    int notices();

    /** Changes whenever {@link #notices()} stands for another descriptor, even of the same number. */
    default int generation() {
        return 0;
    }

    /** When to look again without a notice, which a network file system does not give. */
    Optional<Duration> patience();
}
