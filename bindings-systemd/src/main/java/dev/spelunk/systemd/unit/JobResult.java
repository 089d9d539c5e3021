package dev.spelunk.systemd.unit;

import java.util.Arrays;

/** How a job ended. */
public enum JobResult {
    /** It succeeded. */
    DONE,
    /** The unit failed. */
    FAILED,
    /** It was canceled, or replaced by another job. */
    CANCELED,
    /** It ran into the unit's own {@code JobTimeoutSec=}. */
    TIMEOUT,
    /** A job that it depended on failed. */
    DEPENDENCY,
    /** It did not apply to the unit's state. */
    SKIPPED,
    /** It ended in some other way, such as a failed assertion, and did not succeed. */
    OTHER,
    /** It has not ended: the caller's wait did. The job goes on. */
    PENDING;

    static JobResult parse(String word) {
        return Arrays.stream(values())
                .filter(result -> result.name().equalsIgnoreCase(word))
                .findFirst()
                .orElse(OTHER);
    }
}
