package dev.spelunk.pixman.internal.draw;

import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Gradient;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Point;
import dev.spelunk.pixman.Transform;
import dev.spelunk.pixman.internal.format.Fixed;
import dev.spelunk.pixman.internal.surface.Raster;
import dev.spelunk.pixman.internal.surface.Surface;

/** A source or mask, and what to add to a point of the destination to reach it. */
record Placed(Surface surface, long dx, long dy) {
    private static final double LIMIT = 32768 - 0.01;

    /** pixman draws nothing, and says nothing, unless the box and one pixel around it stay in its range before and after the transform. */
    void requireInRange(Box box) {
        Transform transform = surface.transform == null ? Transform.IDENTITY : surface.transform;
        double reach = surface.raster != null && (surface.transform != null || surface.sampling.isKernel())
                ? surface.sampling.reach()
                : 0;
        for (int corner = 0; corner < 4; corner++) {
            double x = dx + (corner % 2 == 0 ? box.x() - 0.5 : box.right() + 0.5);
            double y = dy + (corner < 2 ? box.y() - 0.5 : box.bottom() + 0.5);
            Point read = transform.apply(x, y);
            if (Math.max(x, y) > Image.MAX_SIDE + 1
                    || Math.min(x, y) < -LIMIT
                    || Math.max(Math.abs(read.x()), Math.abs(read.y())) + reach > LIMIT) {
                throw new IllegalArgumentException("pixman would draw nothing: the source or mask is read at ("
                        + Math.round(x) + ", " + Math.round(y) + ")"
                        + (surface.transform == null
                                ? ""
                                : ", transformed to (" + Math.round(read.x()) + ", " + Math.round(read.y()) + ")")
                        + ", and its coordinates are limited to ±32767");
            }
        }
    }

    /** Whether every band of the box takes the same route through pixman as the whole, as far as the samples go. */
    boolean coversAlike(Box box) {
        Raster raster = surface.raster;
        return raster == null
                || (surface.transform == null
                        && !surface.sampling.isKernel()
                        && box.x() + dx >= 0
                        && box.y() + dy >= 0
                        && box.right() + dx <= raster.bounds().width()
                        && box.bottom() + dy <= raster.bounds().height());
    }

    /** pixman repeats the first row of a linear gradient that hardly changes downwards, and each band has another first row. */
    boolean isNearlyLevelGradient() {
        if (!(surface.gradient instanceof Gradient.Linear line)) {
            return false;
        }
        Transform transform = surface.transform == null ? Transform.IDENTITY : surface.transform;
        double x = line.to().x() - line.from().x();
        double y = line.to().y() - line.from().y();
        boolean exactlyLevel = y == 0 && transform.xy() == 0;
        return !exactlyLevel && Math.abs(x * transform.xy() + y * transform.yy()) * Fixed.ONE < 2 * (x * x + y * y);
    }
}
