package dev.spelunk.pixman.internal.sample;

import dev.spelunk.pixman.internal.rows.Bands;
import dev.spelunk.pixman.internal.surface.Raster;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Filters down the columns and along the rows in turn, so that a kernel costs its width plus its height. */
public record TwoPass(
        Raster source, Taps across, Taps down, @Nullable Overshoot overshoot) {
    /** A pass down the columns is vectorized, and one along a row is not. */
    private static final int COST_ALONG = 4;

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
        double height = target.bounds().height();
        double sourceRows = Math.min(down.size(), down.count());
        double downFirst = (double) columns * down.count() + COST_ALONG * height * across.count();
        double alongFirst =
                sourceRows * (columns + COST_ALONG * (double) across.count()) + (double) width * down.count();
        Bands.run(target.bounds(), parallel, (top, rows) -> {
            Line wide = new Line(columns);
            Line result = new Line(width);
            Map<Integer, Line> filtered = new HashMap<>();
            for (int y = top; y < top + rows; y++) {
                // Each band filters the rows at its edges again, so a small gain would be lost.
                if (2 * alongFirst < downFirst) {
                    filtered = alongThenDown(y, filtered, wide, left, result);
                } else {
                    downThenAlong(y, wide, left, result);
                }
                if (overshoot != null) {
                    overshoot.limit(result);
                }
                result.store(target, y);
            }
        });
    }

    private void downThenAlong(int y, Line sums, int left, Line result) {
        sums.clear();
        float[] weights = down.weights()[y];
        for (int tap = 0; tap < weights.length; tap++) {
            if (down.index(y, tap) >= 0) {
                sums.add(source, left, down.index(y, tap), weights[tap]);
            }
        }
        along(sums, left, result);
    }

    /** Takes the source's rows that were filtered for the row above, by their index, and returns those for this one. */
    private Map<Integer, Line> alongThenDown(int y, Map<Integer, Line> above, Line scratch, int left, Line result) {
        Map<Integer, Line> used = new HashMap<>();
        result.clear();
        float[] weights = down.weights()[y];
        for (int tap = 0; tap < weights.length; tap++) {
            int row = down.index(y, tap);
            if (row >= 0) {
                Line line = used.getOrDefault(row, above.get(row));
                if (line == null) {
                    line = new Line(result.alpha.length);
                    scratch.clear();
                    scratch.add(source, left, row, 1);
                    along(scratch, left, line);
                }
                used.put(row, line);
                result.add(line, weights[tap]);
            }
        }
        return used;
    }

    private void along(Line sums, int left, Line result) {
        for (int x = 0; x < result.alpha.length; x++) {
            along(sums, left, x, result);
        }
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
