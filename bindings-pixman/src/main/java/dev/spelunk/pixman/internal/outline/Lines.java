package dev.spelunk.pixman.internal.outline;

import java.awt.Font;
import java.awt.font.FontRenderContext;
import java.awt.font.GlyphVector;
import java.awt.font.LineMetrics;
import java.text.Bidi;
import java.util.ArrayList;
import java.util.List;

/** Text as the JDK lays it out in one font: by lines, and within a line by direction. */
public final class Lines {
    static final FontRenderContext EXACT = new FontRenderContext(null, true, true);

    /** Glyphs of one direction, and where they start. */
    public record Run(GlyphVector glyphs, double x, double y) {
        public double endX() {
            return x + glyphs.getGlyphPosition(glyphs.getNumGlyphs()).getX();
        }
    }

    final Font font;
    public final LineMetrics metrics;

    public Lines(Font font) {
        this.font = font;
        try {
            metrics = font.getLineMetrics("x", EXACT);
        } catch (RuntimeException | InternalError | LinkageError noFonts) {
            throw new UnsupportedOperationException(
                    "the JDK cannot load fonts: install fontconfig and a font, such as Debian's fonts-dejavu-core",
                    noFonts);
        }
    }

    /** From the left end of the first baseline. */
    public List<Run> layOut(String text, double x, double y) {
        List<Run> runs = new ArrayList<>(1);
        double baseline = y;
        for (String line : text.split("\n", -1)) {
            char[] letters = line.toCharArray();
            if (needsShaping(letters, letters.length)) {
                addShaped(letters, new Bidi(line, Bidi.DIRECTION_DEFAULT_LEFT_TO_RIGHT), x, baseline, runs);
            } else {
                runs.add(new Run(font.createGlyphVector(EXACT, letters), x, baseline));
            }
            baseline += metrics.getHeight();
        }
        return runs;
    }

    boolean needsShaping(char[] letters, int count) {
        return font.hasLayoutAttributes() || Font.textRequiresLayout(letters, 0, count);
    }

    private void addShaped(char[] letters, Bidi directions, double x, double y, List<Run> runs) {
        int count = directions.getRunCount();
        byte[] levels = new byte[count];
        Integer[] order = new Integer[count];
        for (int i = 0; i < count; i++) {
            levels[i] = (byte) directions.getRunLevel(i);
            order[i] = i;
        }
        Bidi.reorderVisually(levels, 0, order, 0, count);
        double next = x;
        for (int i : order) {
            int direction = directions.getRunLevel(i) % 2 == 0 ? Font.LAYOUT_LEFT_TO_RIGHT : Font.LAYOUT_RIGHT_TO_LEFT;
            GlyphVector glyphs = font.layoutGlyphVector(
                    EXACT, letters, directions.getRunStart(i), directions.getRunLimit(i), direction);
            runs.add(new Run(glyphs, next, y));
            next = runs.getLast().endX();
        }
    }
}
