package dev.spelunk.pixman.internal.surface;

import static dev.spelunk.pixman.raw.LibPixman.*;

import dev.spelunk.libc.raw.LibC;
import dev.spelunk.pixman.PixelFilter;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.internal.Library;
import dev.spelunk.pixman.internal.format.Codes;
import dev.spelunk.pixman.internal.format.Fixed;
import dev.spelunk.pixman.internal.format.Formats;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A filter as pixman takes it: a kind, and 16.16 parameters that start with a kernel's width and height. */
public final class Sampling {
    public static final Sampling NEAREST = new Sampling(Kind.NEAREST);
    public static final Sampling BILINEAR = new Sampling(Kind.BILINEAR);
    private static final int MAX_SIDE = 1024;
    private static final int PHASE_BITS = 4;
    private static final int MOST_ROUNDINGS = 200;

    public enum Kind {
        NEAREST,
        BILINEAR,
        CONVOLUTION,
        SEPARABLE
    }

    /** The weights along one axis: a row for each phase, that is, each part of a pixel that a place may fall in. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    public record Axis(float[][] rows) {
        public int phases() {
            return rows.length;
        }

        public int length() {
            return rows[0].length;
        }

        public float[] weights(long phase) {
            return rows[Math.floorMod(phase, rows.length)];
        }
    }

    public final Kind kind;

    private final boolean negative;

    /** Whether it keeps a flat picture, but can overshoot at an edge. */
    public final boolean overshoots;

    private final int[] parameters;

    // Of a convolution, this has the rows.
    private final Axis across;
    private final Axis down;

    private Sampling(Kind kind) {
        this(kind, new int[0], new float[][] {{1}}, new float[][] {{1}});
    }

    private Sampling(Kind kind, int[] parameters, float[][] across, float[][] down) {
        this.kind = kind;
        this.parameters = parameters;
        this.negative = Stream.of(across, down)
                .flatMap(Stream::of)
                .flatMapToDouble(Sampling::each)
                .anyMatch(weight -> weight < 0);
        double gain = kind == Kind.CONVOLUTION
                ? Stream.of(across).flatMapToDouble(Sampling::each).sum()
                : each(across[0]).sum() * each(down[0]).sum();
        this.overshoots = negative && Math.abs(gain - 1) < 0.001;
        this.across = new Axis(across);
        this.down = new Axis(down);
    }

    /** Whether it has no negative weight, and pixman's rounding cannot change a flat picture of this format. */
    public boolean suitsPixman(PixelFormat format) {
        return !isKernel()
                || (!negative && (header(0) + 1) * (header(1) + 1) <= MOST_ROUNDINGS && !Formats.isWide(format));
    }

    private static DoubleStream each(float[] weights) {
        return IntStream.range(0, weights.length).mapToDouble(i -> weights[i]);
    }

    private static float[] scaled(double[] weights, double factor) {
        float[] scaled = new float[weights.length];
        for (int i = 0; i < scaled.length; i++) {
            scaled[i] = (float) (weights[i] * factor);
        }
        return scaled;
    }

    /** The same weights, adding up to 1. */
    public static float[] normalised(double[] weights) {
        return scaled(weights, 1 / Arrays.stream(weights).sum());
    }

    public Axis across() {
        return across;
    }

    public Axis down() {
        return down;
    }

    /** One weight of a convolution. */
    public double weight(int column, int row) {
        return across.rows[row][column];
    }

    public static Sampling convolution(int width, int height, double[] weights) {
        requireSize(width, height);
        if (weights.length != width * height) {
            throw new IllegalArgumentException("a kernel of " + width + "x" + height + " has " + width * height
                    + " weights, not " + weights.length);
        }
        requireGain(gain(weights));
        float[][] rows = new float[height][];
        Arrays.setAll(rows, y -> scaled(Arrays.copyOfRange(weights, y * width, (y + 1) * width), 1));
        return new Sampling(Kind.CONVOLUTION, fixed(new double[] {width, height}, weights), rows, new float[][] {{1}});
    }

    public static Sampling separable(double[] row, double[] column) {
        requireSize(row.length, column.length);
        requireGain(gain(row) * gain(column));
        return new Sampling(
                Kind.SEPARABLE,
                fixed(new double[] {row.length, column.length, 0, 0}, row, column),
                new float[][] {scaled(row, 1)},
                new float[][] {scaled(column, 1)});
    }

    public static double[] bell(double sigma) {
        if (!(sigma > 0 && sigma <= 170)) {
            throw new IllegalArgumentException("a blur's sigma is above 0 and at most 170, not " + sigma);
        }
        int radius = (int) Math.ceil(3 * sigma);
        double[] weights = new double[2 * radius + 1];
        Arrays.setAll(weights, i -> Math.exp(-Math.pow((i - radius) / sigma, 2) / 2));
        double total = gain(weights);
        Arrays.setAll(weights, i -> weights[i] / total);
        return weights;
    }

    public static Sampling resample(
            double factorX, double factorY, PixelFilter.Kernel reconstruct, PixelFilter.Kernel sample) {
        if (!(Math.min(factorX, factorY) >= 0.01 && Math.max(factorX, factorY) <= 100)) {
            throw new IllegalArgumentException(
                    "a filter's factors are from 0.01 to 100, not " + factorX + " and " + factorY);
        }
        if (reconstruct == PixelFilter.Kernel.IMPULSE
                && (sample == PixelFilter.Kernel.IMPULSE || Math.min(factorX, factorY) < 1)) {
            throw new IllegalArgumentException(
                    "IMPULSE pixels would fall between these samples; reconstruct with another kernel");
        }
        Library.load();
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment count = arena.allocate(C_INT);
            MemorySegment values = Natives.made(pixman_filter_create_separable_convolution(
                    count,
                    Fixed.of(factorX, "a factor"),
                    Fixed.of(factorY, "a factor"),
                    Codes.of(reconstruct),
                    Codes.of(reconstruct),
                    Codes.of(sample),
                    Codes.of(sample),
                    PHASE_BITS,
                    PHASE_BITS));
            int[] made = values.reinterpret(count.get(C_INT, 0) * C_INT.byteSize(), arena, LibC::free)
                    .toArray(C_INT);
            int width = made[0] / Fixed.ONE;
            return new Sampling(
                    Kind.SEPARABLE,
                    made,
                    phases(made, 4, width),
                    phases(made, 4 + (width << PHASE_BITS), made[1] / Fixed.ONE));
        }
    }

    private static float[][] phases(int[] parameters, int start, int length) {
        float[][] rows = new float[1 << PHASE_BITS][];
        Arrays.setAll(
                rows,
                phase -> normalised(Arrays.stream(parameters, start + phase * length, start + (phase + 1) * length)
                        .asDoubleStream()
                        .toArray()));
        return rows;
    }

    private static void requireSize(int width, int height) {
        if (width < 1 || height < 1 || width > MAX_SIDE || height > MAX_SIDE) {
            throw new IllegalArgumentException(
                    "a kernel has 1 to " + MAX_SIDE + " weights on each side, not " + width + "x" + height);
        }
    }

    // pixman adds up a channel in a 32-bit number.
    private static void requireGain(double gain) {
        if (!(gain < 128)) {
            throw new IllegalArgumentException(
                    "the magnitudes of a kernel's weights must add up to less than 128, not " + gain);
        }
    }

    private static double gain(double[] weights) {
        return Arrays.stream(weights).map(Math::abs).sum();
    }

    private static int[] fixed(double[]... parts) {
        return Stream.of(parts)
                .flatMapToDouble(Arrays::stream)
                .mapToInt(value -> Fixed.of(value, "a kernel's weight"))
                .toArray();
    }

    public boolean isKernel() {
        return parameters.length > 0;
    }

    /** One of the leading whole numbers: the width, the height, and for a separable kernel the bits of phase of each. */
    public int header(int index) {
        return parameters[index] / Fixed.ONE;
    }

    /** How far from a sample's place pixman may read. */
    public double reach() {
        return isKernel() ? (Math.max(header(0), header(1)) + 1) / 2.0 : kind == Kind.BILINEAR ? 0.5 : 0;
    }

    void applyTo(MemorySegment image) {
        int code = switch (kind) {
            case NEAREST -> PIXMAN_FILTER_NEAREST();
            case BILINEAR -> PIXMAN_FILTER_BILINEAR();
            case CONVOLUTION -> PIXMAN_FILTER_CONVOLUTION();
            case SEPARABLE -> PIXMAN_FILTER_SEPARABLE_CONVOLUTION();
        };
        try (Arena arena = Arena.ofConfined()) {
            Natives.succeeded(pixman_image_set_filter(
                    image,
                    code,
                    isKernel() ? arena.allocateFrom(C_INT, parameters) : MemorySegment.NULL,
                    parameters.length));
        }
    }
}
