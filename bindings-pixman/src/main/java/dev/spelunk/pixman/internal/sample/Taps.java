package dev.spelunk.pixman.internal.sample;

import dev.spelunk.pixman.Repeat;
import dev.spelunk.pixman.internal.surface.Sampling;

/**
 * Along one axis, which pixels of a source make each pixel of the result, and with what weights.
 *
 * @param first the first of them, which may lie outside the source
 * @param size the source's
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record Taps(long[] first, float[][] weights, int size, Repeat repeat) {
    /** Those of a separable filter, where the middle of the pixel i is read at {@code scale * (i + 0.5) + offset}. */
    public static Taps of(Sampling.Axis filter, int count, double scale, double offset, int size, Repeat repeat) {
        Taps taps = new Taps(new long[count], new float[count][], size, repeat);
        for (int i = 0; i < count; i++) {
            long phase = Sampler.floor((scale * (i + 0.5) + offset) * filter.phases());
            taps.first[i] = Sampler.firstTap((phase + 0.5) / filter.phases(), filter.length());
            taps.weights[i] = filter.weights(phase);
        }
        return taps;
    }

    /** Stretches a part of the source over {@code count} pixels by Lanczos's filter, which is cut off at the edges. */
    public static Taps resizing(int count, double start, double length, int size) {
        Taps taps = new Taps(new long[count], new float[count][], size, Repeat.PAD);
        double step = length / count;
        double width = Math.max(step, 1);
        // In a thumbnail a third lobe shows little, and costs half as much again.
        int lobes = step > 4 ? 2 : 3;
        for (int i = 0; i < count; i++) {
            if (count == size && step == 1) {
                taps.first[i] = i;
                taps.weights[i] = new float[] {1};
                continue;
            }
            double middle = start + (i + 0.5) * step;
            int from = (int) Math.max(0, Math.round(middle - lobes * width));
            double[] curve = new double[(int) Math.min(size, Math.round(middle + lobes * width)) - from];
            for (int tap = 0; tap < curve.length; tap++) {
                double x = Math.PI * (from + tap + 0.5 - middle) / width;
                curve[tap] = x == 0 ? 1 : lobes * Math.sin(x) * Math.sin(x / lobes) / (x * x);
            }
            taps.first[i] = from;
            taps.weights[i] = Sampling.normalised(curve);
        }
        return taps;
    }

    /** The source's pixel for a tap, or -1 for none. */
    int index(int pixel, int tap) {
        return Sampler.wrap(first[pixel] + tap, size, repeat);
    }

    boolean isInside(int pixel) {
        return first[pixel] >= 0 && first[pixel] + weights[pixel].length <= size;
    }

    /** How many taps all pixels of the result have together. */
    long count() {
        long count = 0;
        for (float[] each : weights) {
            count += each.length;
        }
        return count;
    }
}
