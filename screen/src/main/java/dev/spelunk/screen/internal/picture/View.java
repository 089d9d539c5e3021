package dev.spelunk.screen.internal.picture;

import dev.spelunk.screen.ScreenMode;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/**
 * How the frame lies on its panel, and when it was last out of sight.
 *
 * @param absences how often it has gone out of sight
 * @param hiddenFrom when it last did, in microseconds on the clock of input events
 * @param hiddenUntil when it came back; {@link Long#MAX_VALUE} if it has not
 */
public record View(ScreenMode mode, Rotation rotation, int absences, long hiddenFrom, long hiddenUntil) {
    public int width() {
        return rotation.isSideways() ? mode.height() : mode.width();
    }

    public int height() {
        return rotation.isSideways() ? mode.width() : mode.height();
    }

    public boolean wasHiddenAt(long micros) {
        return micros >= hiddenFrom && micros < hiddenUntil;
    }

    public View with(ScreenMode otherMode, Rotation otherRotation) {
        return new View(otherMode, otherRotation, absences, hiddenFrom, hiddenUntil);
    }

    public View hidden(boolean hidden) {
        if (hidden == (hiddenUntil == Long.MAX_VALUE)) {
            return this;
        }
        long now = ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
        return hidden
                ? new View(mode, rotation, absences + 1, now, Long.MAX_VALUE)
                : new View(mode, rotation, absences, hiddenFrom, now);
    }
}
