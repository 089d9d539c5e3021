package dev.spelunk.evdev;

/**
 * What an absolute axis can report.
 *
 * @param min the least value
 * @param max the greatest value
 * @param fuzz the kernel treats a smaller change as noise
 * @param flat the dead zone around the middle
 * @param resolution units to a millimetre, or to a radian; 0 if unknown
 */
public record AxisRange(int min, int max, int fuzz, int flat, int resolution) {
    /** A range with no fuzz, dead zone or resolution. */
    public static AxisRange of(int min, int max) {
        return new AxisRange(min, max, 0, 0, 0);
    }
}
