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

    /** A stick's value from -1 to 1. It is 0 within the dead zone around the middle, and grows evenly from its edge. */
    public double centered(int value) {
        double offset = value - ((double) min + max) / 2;
        // With an even number of values, the two in the middle are both the rest position.
        double dead = Math.max(flat, ((long) max - min) % 2 / 2.0);
        double size = share(Math.abs(offset), max - (double) min == 1 ? 0 : dead, ((double) max - min) / 2);
        return size == 0 ? 0 : Math.copySign(size, offset);
    }

    /** A trigger's, pedal's or position's value from 0 to 1. The dead zone is at the low end, where it rests. */
    public double fraction(int value) {
        return share((double) value - min, Math.max(flat, 0), (double) max - min);
    }

    private static double share(double distance, double dead, double full) {
        return full <= dead ? 0 : Math.clamp((distance - dead) / (full - dead), 0, 1);
    }
}
