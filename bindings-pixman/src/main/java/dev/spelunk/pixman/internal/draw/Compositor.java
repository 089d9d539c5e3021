package dev.spelunk.pixman.internal.draw;

import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.Repeat;
import dev.spelunk.pixman.internal.format.Codes;
import dev.spelunk.pixman.internal.format.Formats;
import dev.spelunk.pixman.internal.surface.Job;
import dev.spelunk.pixman.internal.surface.Locks;
import dev.spelunk.pixman.internal.surface.Natives;
import dev.spelunk.pixman.internal.surface.Raster;
import dev.spelunk.pixman.internal.surface.Surface;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Locks the images of a composite, clips it, and replaces any input that pixman would read wrongly. */
public final class Compositor {
    private static final int FEW_PIXELS = 32 * 32;

    private Compositor() {}

    public static void composite(Surface to, Operator operator, Surface source, Box area) {
        if (!plainly(to, Codes.of(operator), source, area)) {
            composite(to, Job.of(operator, source, area));
        }
    }

    /** The short way for sprites, whose drawing takes less time than the general checks. Returns false where it does not apply. */
    private static boolean plainly(Surface to, int operator, Surface source, Box area) {
        Raster target = to.raster;
        Raster from = source.raster;
        if (target == null || target.borrowed() || (from != null && from.borrowed()) || to.rank == source.rank) {
            return false;
        }
        Handle first = to.rank < source.rank ? to.handle : source.handle;
        Handle second = to.rank < source.rank ? source.handle : to.handle;
        first.lock();
        try {
            second.lock();
            try {
                return to.alphaMap == null
                        && !to.dithers
                        && source.alphaMap == null
                        && source.transform == null
                        && !source.sampling.isKernel()
                        && drawIfInRange(to, operator, source, area, area.intersect(target.bounds()));
            } finally {
                second.unlock();
            }
        } finally {
            first.unlock();
            // They keep their palettes alive.
            Reference.reachabilityFence(to);
            Reference.reachabilityFence(source);
        }
    }

    private static boolean drawIfInRange(Surface to, int operator, Surface source, Box area, Box box) {
        long x = (long) box.x() - area.x();
        long y = (long) box.y() - area.y();
        if (x + box.width() > Image.MAX_SIDE || y + box.height() > Image.MAX_SIDE) {
            return false;
        }
        if (!box.isEmpty()) {
            boolean brief = source.gradient == null && box.width() * box.height() <= FEW_PIXELS;
            Natives.compositePlainly(operator, source.image, to.image, (int) x, (int) y, box, brief);
        }
        return true;
    }

    public static void composite(Surface to, Job job) {
        Job.Input mask = job.mask();
        Surface source = job.source().surface();
        List<Surface> temporaries = new ArrayList<>();
        try (Locks _ = Locks.on(mask == null ? List.of(to, source) : List.of(to, source, mask.surface()))) {
            Locks.withAlphaMaps(List.of(to)).forEach(each -> each.raster().requireWritable());
            Box box = job.area().intersect(to.raster().bounds());
            if (!box.isEmpty()) {
                Placed from = prepare(job.source(), job, to, box, temporaries);
                if (to.dithers && job.operator().compareTo(Operator.ADD) <= 0) {
                    from = widen(from, box, job, temporaries);
                }
                Placed through = mask == null ? null : prepare(mask, job, to, box, temporaries);
                new Pass(to, job.operator(), from, through, box).run(job.parallel());
            }
        } finally {
            temporaries.forEach(Surface::close);
        }
    }

    private static Placed prepare(Job.Input input, Job job, Surface to, Box box, List<Surface> temporaries) {
        Surface surface = input.surface();
        if (surface.isSolid()) {
            // It is the same everywhere, but pixman would still refuse far coordinates.
            return new Placed(surface, 0, 0);
        }
        Placed placed = new Placed(
                surface,
                (long) input.x() - job.area().x(),
                (long) input.y() - job.area().y());
        boolean inJava = Resampler.isNeededFor(surface);
        // Wherever pixman works in floats it truncates each term of a kernel, so it gets a composite of its own in 8
        // bits.
        boolean convolved = surface.raster != null && surface.sampling.isKernel();
        if (!inJava && !convolved && !sharesMemory(surface, to)) {
            return placed;
        }
        Surface copy = Surface.create(Resampler.formatFor(surface), box.width(), box.height());
        temporaries.add(copy);
        Placed moved = new Placed(surface, placed.dx() + box.x(), placed.dy() + box.y());
        if (inJava) {
            Resampler.render(moved, copy.raster(), job.parallel());
        } else {
            new Pass(copy, Operator.SRC, moved, null, copy.raster().bounds()).run(job.parallel());
        }
        copy.setComponentAlpha(surface.componentAlpha);
        return new Placed(copy, -box.x(), -box.y());
    }

    /** pixman's fast paths forget to dither, and it has none for a gradient, an alpha map, floats or an operator past ADD. */
    private static Placed widen(Placed source, Box box, Job job, List<Surface> temporaries) {
        Raster raster = source.surface().raster;
        if (source.surface().gradient != null
                || source.surface().alphaMap != null
                || (raster != null && Formats.isWide(raster.format()))) {
            return source;
        }
        // With one pixel that repeats, it would take it for a solid again.
        Box size = raster == null ? new Box(0, 0, 2, 1) : new Box(0, 0, box.width(), box.height());
        Surface copy = Surface.create(PixelFormat.RGBA_FLOAT, size.width(), size.height());
        temporaries.add(copy);
        Placed moved =
                raster == null ? source : new Placed(source.surface(), source.dx() + box.x(), source.dy() + box.y());
        new Pass(copy, Operator.SRC, moved, null, size).run(job.parallel());
        copy.setRepeat(raster == null ? Repeat.NORMAL : Repeat.NONE);
        return new Placed(copy, -box.x(), -box.y());
    }

    private static boolean sharesMemory(Surface input, Surface to) {
        for (Surface read : Locks.withAlphaMaps(List.of(input))) {
            for (Surface written : Locks.withAlphaMaps(List.of(to))) {
                if (read.raster != null && read.raster().overlaps(written.raster())) {
                    return true;
                }
            }
        }
        return false;
    }

    /** The part of the destination that a mask which is empty outside {@code covered} can change. */
    public static Box affected(Surface to, Operator operator, Box covered) {
        return switch (operator) {
            case DST, OVER, OVER_REVERSE, OUT_REVERSE, ATOP, XOR, ADD ->
                covered.intersect(to.raster().bounds());
            default -> to.raster().bounds();
        };
    }

    /** Draws a source whose origin is the destination's, through a mask of just this area that {@code paint} fills. */
    public static void throughMask(
            Surface to, Operator operator, Surface source, Box area, PixelFormat format, Consumer<Surface> paint) {
        try (Surface mask = Surface.create(format, Math.max(1, area.width()), Math.max(1, area.height()))) {
            if (!area.isEmpty()) {
                paint.accept(mask);
            }
            composite(
                    to,
                    new Job(
                            operator,
                            new Job.Input(source, area.x(), area.y()),
                            new Job.Input(mask, 0, 0),
                            area,
                            false));
        }
    }
}
