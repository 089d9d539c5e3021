package dev.spelunk.pixman;

import dev.spelunk.pixman.internal.surface.Sampling;

/** How a source is sampled. Immutable. A kernel is at most 1024 pixels wide and high. */
public final class PixelFilter {
    /** The one nearest pixel. It is the default. */
    public static final PixelFilter NEAREST = new PixelFilter(Sampling.NEAREST);

    /** A mix of the four nearest pixels. */
    public static final PixelFilter BILINEAR = new PixelFilter(Sampling.BILINEAR);

    /** A curve for {@link #resample}, from the narrowest and fastest to the widest. */
    public enum Kernel {
        /** A single point. */
        IMPULSE,
        /** Flat, over one pixel. */
        BOX,
        /** A tent, over two pixels. */
        LINEAR,
        /** Mitchell and Netravali's cubic. */
        CUBIC,
        /** A bell, which is soft. */
        GAUSSIAN,
        /** A windowed sinc with two lobes. */
        LANCZOS2,
        /** A windowed sinc with three lobes, which is sharp. */
        LANCZOS3,
        /** {@link #LANCZOS3}, a third wider. */
        LANCZOS3_STRETCHED
    }

    final Sampling sampling;

    private PixelFilter(Sampling sampling) {
        this.sampling = sampling;
    }

    /** A weighted sum of the pixels around each, with the weights by rows. Their magnitudes must add up to less than 128. */
    public static PixelFilter convolution(int width, int height, double... weights) {
        return new PixelFilter(Sampling.convolution(width, height, weights));
    }

    /** A convolution whose weights are the products of a row and a column. */
    public static PixelFilter separable(double[] row, double[] column) {
        return new PixelFilter(Sampling.separable(row, column));
    }

    /** A Gaussian blur with this standard deviation, above 0 and up to 170 pixels. */
    public static PixelFilter blur(double sigma) {
        double[] bell = Sampling.bell(sigma);
        return separable(bell, bell);
    }

    /** High quality for a transform that shrinks by these factors, each from 1 to 100. */
    public static PixelFilter downscale(double factorX, double factorY) {
        if (factorX < 1 || factorY < 1) {
            throw new IllegalArgumentException(
                    "a downscale's factor is at least 1, such as 4 for a quarter of the size, not "
                            + Math.min(factorX, factorY));
        }
        return resample(factorX, factorY, Kernel.IMPULSE, Kernel.LANCZOS3);
    }

    /**
     * A filter for a transform that takes this many source pixels, from 0.01 to 100, for each destination pixel.
     *
     * @param reconstruct the curve that stands for a source pixel
     * @param sample the curve that stands for a destination pixel
     */
    public static PixelFilter resample(double factorX, double factorY, Kernel reconstruct, Kernel sample) {
        return new PixelFilter(Sampling.resample(factorX, factorY, reconstruct, sample));
    }
}
