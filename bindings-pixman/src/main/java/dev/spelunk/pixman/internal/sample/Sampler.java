package dev.spelunk.pixman.internal.sample;

import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.Repeat;
import dev.spelunk.pixman.internal.format.Fixed;
import dev.spelunk.pixman.internal.surface.Raster;
import dev.spelunk.pixman.internal.surface.Sampling;

/** Reads pixels at any real place, with the filters and repeat modes as pixman defines them. */
public record Sampler(Raster raster, Sampling sampling, Repeat repeat, boolean roundsWeights) {
    // A place on the line between two pixels belongs to the earlier one.
    private static final double EPSILON = 1.0 / Fixed.ONE;
    // pixman weighs neighbours in 128 steps.
    private static final int STEPS = 128;

    private interface Weights {
        double at(int column, int row);
    }

    /** A filter that pixman has under other transforms gets its rounding here too, so that both draw the same. */
    public Sampler(Raster raster, Sampling sampling, Repeat repeat) {
        this(raster, sampling, repeat, sampling.suitsPixman(raster.format()));
    }

    private double used(double weight) {
        return roundsWeights ? Math.floor(weight * Fixed.ONE + 0.5) / Fixed.ONE : weight;
    }

    /** Puts what is at a place into a line. */
    public void read(double x, double y, Line into, int index) {
        double[] sums = switch (sampling.kind) {
            case NEAREST -> sum(firstTap(x, 1), firstTap(y, 1), 1, 1, (_, _) -> 1);
            case BILINEAR -> bilinear(x - 0.5, y - 0.5);
            case CONVOLUTION -> {
                int width = sampling.header(0);
                int height = sampling.header(1);
                yield sum(
                        firstTap(x, width),
                        firstTap(y, height),
                        width,
                        height,
                        (column, row) -> used(sampling.weight(column, row)));
            }
            case SEPARABLE -> separable(x, y, sampling.across(), sampling.down());
        };
        into.set(index, (float) sums[3], (float) sums[2], (float) sums[1], (float) sums[0]);
    }

    /** Far enough from the ends of a long for a kernel to be added. */
    public static long floor(double value) {
        return (long) Math.floor(Math.clamp(value, -1e18, 1e18));
    }

    static long firstTap(double place, int taps) {
        return floor(place - EPSILON - (taps - 1) / 2.0);
    }

    /** The index that a repeat mode makes of one, or -1 for none. */
    public static int wrap(long index, int size, Repeat repeat) {
        if (index >= 0 && index < size) {
            return (int) index;
        }
        return switch (repeat) {
            case NONE -> -1;
            case NORMAL -> Math.floorMod(index, size);
            case PAD -> index < 0 ? 0 : size - 1;
            case REFLECT -> Math.min(Math.floorMod(index, 2 * size), Math.floorMod(-1 - index, 2 * size));
        };
    }

    private double[] bilinear(double x, double y) {
        double across = Math.floor((x - Math.floor(x)) * STEPS) / STEPS;
        double down = Math.floor((y - Math.floor(y)) * STEPS) / STEPS;
        double[] sums = sum(
                floor(x),
                floor(y),
                2,
                2,
                (column, row) -> (column == 0 ? 1 - across : across) * (row == 0 ? 1 - down : down));
        // In 8 bits, pixman rounds this one down.
        for (int i = 0; i < sums.length && raster.format() != PixelFormat.RGBA_FLOAT; i++) {
            sums[i] = Math.floor(sums[i]);
        }
        return sums;
    }

    private double[] separable(double x, double y, Sampling.Axis across, Sampling.Axis down) {
        long phaseX = floor(x * across.phases());
        long phaseY = floor(y * down.phases());
        float[] ofColumns = across.weights(phaseX);
        float[] ofRows = down.weights(phaseY);
        return sum(
                firstTap((phaseX + 0.5) / across.phases(), across.length()),
                firstTap((phaseY + 0.5) / down.phases(), down.length()),
                across.length(),
                down.length(),
                (column, row) -> used(used(ofColumns[column]) * used(ofRows[row])));
    }

    private double[] sum(long left, long top, int width, int height, Weights weights) {
        double[] sums = new double[4];
        for (int row = 0; row < height; row++) {
            int y = wrap(top + row, raster.bounds().height(), repeat);
            for (int column = 0; column < width && y >= 0; column++) {
                int x = wrap(left + column, raster.bounds().width(), repeat);
                double weight = weights.at(column, row);
                for (int channel = 0; channel < sums.length && x >= 0; channel++) {
                    sums[channel] += weight * Line.channel(raster, x, y, channel);
                }
            }
        }
        return sums;
    }
}
