package dev.spelunk.evdev;

/**
 * What one finger did in one frame. Positions and pressure are in the device's units: {@link AxisRange#fraction} scales
 * them.
 *
 * @param micros the frame's time
 * @param phase whether it came, moved or left
 * @param id the same from its {@code DOWN} to its {@code UP}: the device's tracking id, or a count if that has none
 * @param x from the left
 * @param y from the top
 * @param pressure 0 if the device does not measure it
 */
public record Touch(long micros, Phase phase, int id, int x, int y, int pressure) {
    /** The steps in the life of a touch. */
    public enum Phase {
        /** It has come. */
        DOWN,
        /** Its position or pressure has changed. */
        MOVE,
        /** It has left, from its last position. */
        UP
    }
}
