package dev.spelunk.pixman.internal.sample;

import dev.spelunk.pixman.internal.rows.Bands;
import dev.spelunk.pixman.internal.surface.Raster;
import org.jspecify.annotations.Nullable;

/** Filters down the columns and then along the row, so that a kernel costs its width plus its height. */
public record TwoPass(
        Raster source, Taps across, Taps down, @Nullable Overshoot overshoot) {
    public void render(Raster target, boolean parallel) {
        int width = target.bounds().width();
        int least = across.size() - 1;
        int most = 0;
        for (int x = 0; x < width; x++) {
            int length = across.weights()[x].length;
            for (int tap = 0; tap < length; tap += across.isInside(x) ? Math.max(1, length - 1) : 1) {
                int column = across.index(x, tap);
                least = column < 0 ? least : Math.min(least, column);
                most = Math.max(most, column);
            }
        }
        int left = least;
        int columns = Math.max(1, most - least + 1);
        Bands.run(target.bounds(), parallel, (top, rows) -> {
            Line sums = new Line(columns);
            Line result = new Line(width);
            for (int y = top; y < top + rows; y++) {
                sums.clear();
                float[] weights = down.weights()[y];
                for (int tap = 0; tap < weights.length; tap++) {
                    if (down.index(y, tap) >= 0) {
                        sums.add(source, left, down.index(y, tap), weights[tap]);
                    }
                }
                for (int x = 0; x < width; x++) {
                    along(sums, left, x, result);
                }
                if (overshoot != null) {
                    overshoot.limit(result);
                }
                result.store(target, y);
            }
        });
    }

    private void along(Line sums, int left, int x, Line result) {
        float[] weights = across.weights()[x];
        boolean inside = across.isInside(x);
        int first = (int) across.first()[x] - left;
        float alpha = 0;
        float red = 0;
        float green = 0;
        float blue = 0;
        for (int tap = 0; inside && tap < weights.length; tap++) {
            alpha += weights[tap] * sums.alpha[first + tap];
            red += weights[tap] * sums.red[first + tap];
            green += weights[tap] * sums.green[first + tap];
            blue += weights[tap] * sums.blue[first + tap];
        }
        for (int tap = 0; !inside && tap < weights.length; tap++) {
            int at = across.index(x, tap) - left;
            if (at >= 0) {
                alpha += weights[tap] * sums.alpha[at];
                red += weights[tap] * sums.red[at];
                green += weights[tap] * sums.green[at];
                blue += weights[tap] * sums.blue[at];
            }
        }
        result.set(x, alpha, red, green, blue);
    }
}
