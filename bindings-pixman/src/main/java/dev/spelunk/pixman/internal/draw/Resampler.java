package dev.spelunk.pixman.internal.draw;

import static java.util.Objects.requireNonNullElse;

import dev.spelunk.pixman.Gradient;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.Point;
import dev.spelunk.pixman.Repeat;
import dev.spelunk.pixman.Transform;
import dev.spelunk.pixman.internal.rows.Bands;
import dev.spelunk.pixman.internal.surface.Gradients;
import dev.spelunk.pixman.internal.surface.Job;
import dev.spelunk.pixman.internal.surface.Raster;
import dev.spelunk.pixman.internal.surface.Sampling;
import dev.spelunk.pixman.internal.surface.Surface;

/**
 * Samples a source in Java where pixman 0.42 gets it wrong. Under perspective it divides by w as an unsigned number, has
 * too few bits for the last row of the matrix, and gives up near the horizon. Under a kernel with negative weights, all
 * but one of its routes add up in unsigned numbers, so what should be black comes out white.
 */
final class Resampler {
    private static final int RAMP = 8192;

    private interface Picture {
        int at(double x, double y);
    }

    private Resampler() {}

    static boolean isNeededFor(Surface source) {
        Raster raster = source.raster;
        if (source.transform != null && !source.transform.isAffine()) {
            return true;
        }
        return raster != null && source.sampling.hasNegativeWeights && !hasSignedRoute(source, raster.format());
    }

    /** That one route; pixman takes it only towards a destination of 8 bits a channel, and for the simpler operators. */
    private static boolean hasSignedRoute(Surface source, PixelFormat format) {
        boolean common = format == PixelFormat.A8R8G8B8
                || format == PixelFormat.X8R8G8B8
                || format == PixelFormat.A8
                || format == PixelFormat.R5G6B5;
        return common
                && source.sampling.kind == Sampling.Kind.SEPARABLE
                && source.transform != null
                && source.alphaMap == null;
    }

    /** Fills {@code target} with the source as it looks through its transform. The caller holds the locks. */
    static void render(Placed source, Raster target, boolean parallel) {
        Surface surface = source.surface();
        Transform transform = requireNonNullElse(surface.transform, Transform.IDENTITY);
        if (surface.gradient != null) {
            project(gradient(surface.gradient, surface.repeat), transform, source, target, parallel);
            return;
        }
        Raster raster = surface.raster();
        if (raster.format() == PixelFormat.A8R8G8B8 && !raster.borrowed() && surface.alphaMap == null) {
            project(new Sampler(raster, surface.sampling, surface.repeat)::at, transform, source, target, parallel);
            return;
        }
        // Without its transform and filter, pixman gives the bare pixels, with any alpha map applied.
        try (Surface plain = Surface.create(
                PixelFormat.A8R8G8B8, raster.bounds().width(), raster.bounds().height())) {
            Sampling sampling = surface.sampling;
            try {
                surface.setTransform(Transform.IDENTITY);
                surface.setSampling(Sampling.NEAREST);
                new Pass(plain, Operator.SRC, new Placed(surface, 0, 0), null, raster.bounds()).run(parallel);
            } finally {
                surface.setTransform(transform);
                surface.setSampling(sampling);
            }
            project(new Sampler(plain.raster(), sampling, surface.repeat)::at, transform, source, target, parallel);
        }
    }

    private static void project(Picture picture, Transform transform, Placed source, Raster target, boolean parallel) {
        Bands.run(target.bounds(), parallel, (top, rows) -> {
            int[] row = new int[target.bounds().width()];
            for (int y = top; y < top + rows; y++) {
                for (int x = 0; x < row.length; x++) {
                    Point read = transform.apply(x + 0.5 + source.dx(), y + 0.5 + source.dy());
                    row[x] = Double.isFinite(read.x() + read.y()) ? picture.at(read.x(), read.y()) : 0;
                }
                target.write(0, y, row);
            }
        });
    }

    /** The geometry is ours, and the colours come from a long ramp that pixman draws with the same stops. */
    private static Picture gradient(Gradient gradient, Repeat repeat) {
        int[] colors = new int[RAMP];
        try (Surface line =
                        Surface.gradient(new Gradient.Linear(new Point(0, 0), new Point(RAMP, 0), gradient.stops()));
                Surface ramp = Surface.create(PixelFormat.A8R8G8B8, RAMP, 1)) {
            line.setRepeat(repeat);
            Compositor.composite(ramp, Operator.SRC, line, Job.EVERYWHERE);
            ramp.raster().read(0, 0, colors);
        }
        return (x, y) -> {
            double position = Gradients.position(gradient, x, y, repeat != Repeat.NONE);
            int index = Double.isNaN(position) ? -1 : Sampler.wrap(Sampler.floor(position * RAMP), RAMP, repeat);
            return index < 0 ? 0 : colors[index];
        };
    }
}
