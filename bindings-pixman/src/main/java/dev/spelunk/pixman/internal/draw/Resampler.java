package dev.spelunk.pixman.internal.draw;

import static java.util.Objects.requireNonNullElse;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Gradient;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.Point;
import dev.spelunk.pixman.Repeat;
import dev.spelunk.pixman.Transform;
import dev.spelunk.pixman.internal.format.Formats;
import dev.spelunk.pixman.internal.rows.Bands;
import dev.spelunk.pixman.internal.sample.Line;
import dev.spelunk.pixman.internal.sample.Overshoot;
import dev.spelunk.pixman.internal.sample.Sampler;
import dev.spelunk.pixman.internal.sample.Taps;
import dev.spelunk.pixman.internal.sample.TwoPass;
import dev.spelunk.pixman.internal.surface.Gradients;
import dev.spelunk.pixman.internal.surface.Job;
import dev.spelunk.pixman.internal.surface.Locks;
import dev.spelunk.pixman.internal.surface.Raster;
import dev.spelunk.pixman.internal.surface.Sampling;
import dev.spelunk.pixman.internal.surface.Surface;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Samples a source in Java where pixman gets it wrong. Under perspective it divides by w as an unsigned number, has too few
 * bits for the last row of the matrix, and gives up near the horizon. With negative weights it turns black to white, or
 * leaves colour above alpha. And it rounds each weight to 1/65536, of which a wide kernel has too many.
 */
public final class Resampler {
    private static final int RAMP = 8192;

    private interface Picture {
        void read(double x, double y, Line into, int index);
    }

    private Resampler() {}

    static boolean isNeededFor(Surface source) {
        return (source.transform != null && !source.transform.isAffine())
                || (source.raster != null
                        && !Seq.from(Locks.withAlphaMaps(List.of(source)))
                                .every(each -> source.sampling.suitsPixman(
                                        each.raster().format())));
    }

    /** A format that a {@link Line} can write, and that loses nothing of the source. */
    static PixelFormat formatFor(Surface source) {
        Raster raster = source.raster;
        return raster != null && Formats.isWide(raster.format()) ? PixelFormat.RGBA_FLOAT : PixelFormat.A8R8G8B8;
    }

    /** Fills {@code target} with the source as it looks through its transform. The caller holds the locks. */
    static void render(Placed source, Raster target, boolean parallel) {
        Surface surface = source.surface();
        Transform transform = requireNonNullElse(surface.transform, Transform.IDENTITY);
        Sampling filter = surface.sampling;
        if (surface.gradient != null) {
            project(gradient(surface.gradient, surface.repeat), null, source, target, parallel);
            return;
        }
        withBarePixels(surface, parallel, pixels -> {
            Overshoot limits = filter.overshoots ? new Overshoot(pixels) : null;
            if (filter.kind != Sampling.Kind.SEPARABLE
                    || !transform.isAffine()
                    || transform.xy() != 0
                    || transform.yx() != 0) {
                project(new Sampler(pixels, filter, surface.repeat)::read, limits, source, target, parallel);
                return;
            }
            Point origin = transform.apply((double) source.dx(), (double) source.dy());
            Box from = pixels.bounds();
            Box to = target.bounds();
            Taps across =
                    Taps.of(filter.across(), to.width(), transform.xx(), origin.x(), from.width(), surface.repeat);
            Taps down = Taps.of(filter.down(), to.height(), transform.yy(), origin.y(), from.height(), surface.repeat);
            new TwoPass(pixels, across, down, limits).render(target, parallel);
        });
    }

    /** A new image of the source's pixels, less a margin on both sides, with any alpha map but no other setting. */
    public static Surface resize(Surface source, int width, int height, double marginX, double marginY) {
        Box from = source.raster().bounds();
        PixelFormat own = source.raster().format();
        boolean fits = (Formats.bits(own) >= Short.SIZE && !Formats.isVideo(own)) || own == PixelFormat.A8;
        PixelFormat format = fits && source.alphaMap == null ? own : PixelFormat.A8R8G8B8;
        return Opening.setUp(Surface.create(format, width, height), result -> {
            Taps across = Taps.resizing(width, marginX, from.width() - 2 * marginX, from.width());
            Taps down = Taps.resizing(height, marginY, from.height() - 2 * marginY, from.height());
            boolean direct = formatFor(source) == format;
            try (Locks _ = Locks.on(List.of(source));
                    Surface between = direct ? null : Surface.create(formatFor(source), width, height)) {
                Raster target = requireNonNullElse(between, result).raster();
                withBarePixels(
                        source,
                        false,
                        pixels -> new TwoPass(pixels, across, down, new Overshoot(pixels))
                                .render(target, !pixels.borrowed()));
                if (between != null) {
                    Compositor.composite(result, Operator.SRC, between, Job.EVERYWHERE);
                }
            }
        });
    }

    /** The pixels in a format that a {@link Line} can read, which may take a copy. */
    private static void withBarePixels(Surface surface, boolean parallel, Consumer<Raster> use) {
        Raster raster = surface.raster();
        raster.requireWhole();
        if (Line.reads(raster.format()) && surface.alphaMap == null && !(raster.borrowed() && parallel)) {
            use.accept(raster);
            return;
        }
        try (Surface bare = surface.withoutSettings();
                Surface copy = Surface.create(
                        formatFor(surface),
                        raster.bounds().width(),
                        raster.bounds().height())) {
            new Pass(copy, Operator.SRC, new Placed(bare, 0, 0), null, raster.bounds()).run(parallel);
            use.accept(copy.raster());
        }
    }

    private static void project(
            Picture picture, @Nullable Overshoot overshoot, Placed source, Raster target, boolean parallel) {
        Transform transform = requireNonNullElse(source.surface().transform, Transform.IDENTITY);
        Bands.run(target.bounds(), parallel, (top, rows) -> {
            Line line = new Line(target.bounds().width());
            for (int y = top; y < top + rows; y++) {
                for (int x = 0; x < target.bounds().width(); x++) {
                    Point place = transform.apply(x + 0.5 + source.dx(), y + 0.5 + source.dy());
                    if (Double.isFinite(place.x() + place.y())) {
                        picture.read(place.x(), place.y(), line, x);
                    } else {
                        line.set(x, 0);
                    }
                }
                if (overshoot != null) {
                    overshoot.limit(line);
                }
                line.store(target, y);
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
        return (x, y, into, at) -> {
            double position = Gradients.position(gradient, x, y, repeat != Repeat.NONE);
            int index = Double.isNaN(position) ? -1 : Sampler.wrap(Sampler.floor(position * RAMP), RAMP, repeat);
            into.set(at, index < 0 ? 0 : colors[index]);
        };
    }
}
