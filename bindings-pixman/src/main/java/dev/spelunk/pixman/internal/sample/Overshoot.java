package dev.spelunk.pixman.internal.sample;

import dev.spelunk.fun.function.Functions;
import dev.spelunk.pixman.internal.surface.Raster;
import java.util.function.Supplier;

/**
 * Takes out what negative weights add at an edge. Alpha past its limit scales the colour back with it, or there would be a
 * bright fringe. And no colour stays above its alpha, unless the source has such pixels, and so means them.
 */
public final class Overshoot {
    private final Supplier<Boolean> isPremultiplied;

    public Overshoot(Raster source) {
        isPremultiplied = Functions.once(() -> isPremultiplied(source));
    }

    private static boolean isPremultiplied(Raster raster) {
        Line line = new Line(raster.bounds().width());
        for (int y = 0; y < raster.bounds().height(); y++) {
            line.clear();
            line.add(raster, 0, y, 1);
            for (int x = 0; x < line.alpha.length; x++) {
                if (line.red[x] > line.alpha[x] || line.green[x] > line.alpha[x] || line.blue[x] > line.alpha[x]) {
                    return false;
                }
            }
        }
        return true;
    }

    public void limit(Line line) {
        for (int x = 0; x < line.alpha.length; x++) {
            float alpha = line.alpha[x];
            if (alpha > Line.FULL) {
                float scale = Line.FULL / alpha;
                line.set(x, Line.FULL, line.red[x] * scale, line.green[x] * scale, line.blue[x] * scale);
            } else if ((line.red[x] > alpha || line.green[x] > alpha || line.blue[x] > alpha)
                    // An opaque picture need not be searched.
                    && (alpha > Line.FULL - 0.5f || isPremultiplied.get())) {
                line.set(
                        x,
                        alpha,
                        Math.min(line.red[x], alpha),
                        Math.min(line.green[x], alpha),
                        Math.min(line.blue[x], alpha));
            }
        }
    }
}
