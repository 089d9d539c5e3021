package dev.spelunk.cli;

import java.time.Duration;
import picocli.CommandLine.Option;

/** The flag by which a live command ends by itself, as a mixin. */
public final class IdleTimeout {
    @Option(names = "--timeout", paramLabel = "SECONDS", description = "End when nothing has come for this long.")
    double seconds = Double.POSITIVE_INFINITY;

    public Duration duration() {
        return seconds("--timeout", seconds);
    }

    public static Duration seconds(String flag, double seconds) {
        if (!(seconds >= 0)) {
            throw new UsageException(flag + " takes seconds from 0 up");
        }
        return Duration.ofNanos((long) (seconds * 1e9));
    }
}
