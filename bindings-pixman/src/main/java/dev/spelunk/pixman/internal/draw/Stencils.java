package dev.spelunk.pixman.internal.draw;

import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.internal.outline.Coverage;
import dev.spelunk.pixman.internal.outline.Stencil;
import dev.spelunk.pixman.internal.surface.Raster;
import dev.spelunk.pixman.internal.surface.Surface;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/** Draws through a shape or a text. */
public final class Stencils {
    private Stencils() {}

    public static void draw(Surface to, Operator operator, Surface source, Stencil stencil) {
        Box area = Compositor.affected(to, operator, stencil.bounds());
        Compositor.throughMask(to, operator, source, area, PixelFormat.A8, mask -> {
            Raster raster = mask.raster();
            stencil.paint(area, (x, y, coverage, from, length) -> {
                long at = (long) (y - area.y()) * raster.stride() + x - area.x();
                MemorySegment.copy(coverage, from, raster.memory(), ValueLayout.JAVA_BYTE, at, length);
            });
        });
    }

    /** Lays a colour over the image. */
    public static void draw(Surface to, Color color, Stencil stencil) {
        int pixel = color.toPixel();
        to.handle.lock();
        try {
            if (drawQuickly(to, pixel, stencil)) {
                return;
            }
        } finally {
            to.handle.unlock();
        }
        try (Surface source = Surface.solid(color)) {
            draw(to, Operator.OVER, source, stencil);
        }
    }

    /** Returns false where it takes the general way. The caller holds the lock. */
    private static boolean drawQuickly(Surface to, int pixel, Stencil stencil) {
        Raster raster = to.raster();
        Box area = stencil.bounds().intersect(raster.bounds());
        // Text covers so much of its box that pixman's vector instructions win.
        boolean inJava = stencil instanceof Coverage && pixel >>> 24 == 0xff && !to.clipped;
        if (!to.storesPlainly() || area.isEmpty() || !(inJava || Brush.covers(area))) {
            return false;
        }
        raster.requireWritable();
        raster.requireWhole();
        if (inJava) {
            stencil.paint(area, new OpaqueSpans(raster, pixel));
        } else {
            Brush.draw(to, pixel, stencil, area);
        }
        return true;
    }
}
