package dev.spelunk.pixman.internal.draw;

import static java.util.Objects.requireNonNull;

import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.internal.surface.Raster;
import dev.spelunk.pixman.internal.surface.Surface;
import java.util.List;
import java.util.function.IntFunction;

/**
 * Boxes of plain colour. Not pixman_image_fill_boxes: that writes past the edge, and ignores an alpha map. A large box goes
 * through a solid source, which reaches the same fast fill; a small one is done before pixman would have started.
 */
public final class Fills {
    private static final int FEW_PIXELS = 32 * 32;

    private Fills() {}

    public static void fill(Surface to, Operator operator, List<Box> boxes, IntFunction<Color> colors) {
        requireNonNull(operator);
        int done = 0;
        to.raster();
        while (done < boxes.size()) {
            done = small(to, operator, boxes, colors, done);
            if (done < boxes.size()) {
                try (Surface solid = Surface.solid(colors.apply(done))) {
                    Compositor.composite(to, operator, solid, boxes.get(done++));
                }
            }
        }
    }

    /** Draws boxes for as long as Java can, and returns the index of the first that it cannot. */
    private static int small(Surface to, Operator operator, List<Box> boxes, IntFunction<Color> colors, int from) {
        to.handle.lock();
        try {
            Raster raster = to.raster();
            if (!to.storesPlainly() || to.clipped) {
                return from;
            }
            raster.requireWritable();
            raster.requireWhole();
            for (int i = from; i < boxes.size(); i++) {
                Box box = boxes.get(i).intersect(raster.bounds());
                int pixel = colors.apply(i).toPixel();
                boolean replaces = operator == Operator.SRC || (operator == Operator.OVER && pixel >>> 24 == 0xff);
                if (!replaces || box.width() * box.height() > FEW_PIXELS) {
                    return i;
                }
                raster.fill(box, pixel);
            }
            return boxes.size();
        } finally {
            to.handle.unlock();
        }
    }
}
