package dev.spelunk.pixman.internal.draw;

import static dev.spelunk.pixman.raw.LibPixman.C_INT;

import dev.spelunk.pixman.Repeat;
import dev.spelunk.pixman.internal.format.Fixed;
import dev.spelunk.pixman.internal.surface.Raster;
import dev.spelunk.pixman.internal.surface.Sampling;
import java.util.function.IntBinaryOperator;

/** Reads ARGB pixels at any real place, with the filters and repeat modes as pixman defines them. */
record Sampler(Raster raster, Sampling sampling, Repeat repeat) {
    // A place on the line between two pixels belongs to the earlier one.
    private static final double EPSILON = 1.0 / Fixed.ONE;
    // pixman weighs neighbours in 128 steps.
    private static final int STEPS = 128;

    int at(double x, double y) {
        return switch (sampling.kind) {
            case NEAREST -> pixel(floor(x - EPSILON), floor(y - EPSILON));
            case BILINEAR -> bilinear(x - 0.5, y - 0.5);
            case CONVOLUTION ->
                convolve(x, y, (column, row) -> sampling.parameters[2 + row * sampling.header(0) + column]);
            case SEPARABLE -> separable(x, y);
        };
    }

    /** Far enough from the ends of a long for a kernel to be added. */
    static long floor(double value) {
        return (long) Math.floor(Math.clamp(value, -1e18, 1e18));
    }

    /** The index that a repeat mode makes of one, or -1 for none. */
    static int wrap(long index, int size, Repeat repeat) {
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

    private int pixel(long x, long y) {
        int column = wrap(x, raster.bounds().width(), repeat);
        int row = wrap(y, raster.bounds().height(), repeat);
        return column < 0 || row < 0 ? 0 : raster.memory().get(C_INT, raster.offset(column, row));
    }

    private int bilinear(double x, double y) {
        long left = floor(x);
        long top = floor(y);
        int across = (int) ((x - Math.floor(x)) * STEPS);
        int down = (int) ((y - Math.floor(y)) * STEPS);
        int a = pixel(left, top);
        int b = pixel(left + 1, top);
        int c = pixel(left, top + 1);
        int d = pixel(left + 1, top + 1);
        int result = 0;
        for (int shift = 0; shift < 32; shift += 8) {
            int upper = (a >> shift & 0xff) * (STEPS - across) + (b >> shift & 0xff) * across;
            int lower = (c >> shift & 0xff) * (STEPS - across) + (d >> shift & 0xff) * across;
            result |= (upper * (STEPS - down) + lower * down) / (STEPS * STEPS) << shift;
        }
        return result;
    }

    /** The kernel has a row of weights for each phase, that is, each part of a pixel that the place may fall in. */
    private int separable(double x, double y) {
        int across = 1 << sampling.header(2);
        int down = 1 << sampling.header(3);
        long phaseX = floor(x * across);
        long phaseY = floor(y * down);
        int rowStart = 4 + Math.floorMod(phaseX, across) * sampling.header(0);
        int columnStart = 4 + across * sampling.header(0) + Math.floorMod(phaseY, down) * sampling.header(1);
        int[] weights = sampling.parameters;
        return convolve((phaseX + 0.5) / across, (phaseY + 0.5) / down, (column, row) ->
                (int) (((long) weights[rowStart + column] * weights[columnStart + row] + Fixed.ONE / 2) >> 16));
    }

    private int convolve(double x, double y, IntBinaryOperator weightAt) {
        int width = sampling.header(0);
        int height = sampling.header(1);
        long left = floor(x - EPSILON - (width - 1) / 2.0);
        long top = floor(y - EPSILON - (height - 1) / 2.0);
        int[] sums = new int[4];
        for (int row = 0; row < height; row++) {
            for (int column = 0; column < width; column++) {
                int weight = weightAt.applyAsInt(column, row);
                int pixel = pixel(left + column, top + row);
                for (int channel = 0; channel < sums.length; channel++) {
                    sums[channel] += (pixel >> (8 * channel) & 0xff) * weight;
                }
            }
        }
        int result = 0;
        for (int channel = 0; channel < sums.length; channel++) {
            result |= Math.clamp((sums[channel] + Fixed.ONE / 2) >> 16, 0, 0xff) << (8 * channel);
        }
        return result;
    }
}
