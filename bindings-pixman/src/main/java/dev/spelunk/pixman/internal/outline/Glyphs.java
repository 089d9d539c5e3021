package dev.spelunk.pixman.internal.outline;

import dev.spelunk.pixman.Box;
import java.awt.Font;
import java.awt.font.GlyphVector;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The glyphs of one font that have been drawn, each with a mask for every quarter of a pixel that it was placed at. */
final class Glyphs {
    static final int PHASES = 4;
    private static final int MOST = 4096;
    private static final int PAGE = 256;

    /** Coverage by rows, with eight pixels in a word. The box is relative to the glyph's origin. */
    static final class Mask {
        final Box box;
        final int wordsPerRow;
        final long[] words;

        private Mask(Coverage coverage) {
            box = coverage.bounds();
            wordsPerRow = Math.ceilDiv(box.width(), Long.BYTES);
            words = new long[wordsPerRow * box.height()];
            coverage.paint(box, (x, y, row, from, length) -> {
                for (int i = 0; i < length; i++) {
                    int column = x - box.x() + i;
                    words[(y - box.y()) * wordsPerRow + column / Long.BYTES] |=
                            (row[from + i] & 0xffL) << column % Long.BYTES * Byte.SIZE;
                }
            });
        }
    }

    final class Glyph {
        final float advance;
        private final GlyphVector alone;
        private final @Nullable Mask[] masks = new Mask[PHASES * PHASES];

        private Glyph(GlyphVector alone) {
            this.alone = alone;
            advance = (float) alone.getGlyphPosition(1).getX();
            count++;
        }

        Mask mask(int phaseX, int phaseY) {
            Mask mask = masks[phaseX * PHASES + phaseY];
            if (mask == null) {
                mask = new Mask(new Coverage(
                        alone.getGlyphOutline(0, (float) phaseX / PHASES, (float) phaseY / PHASES), Coverage.FINE));
                masks[phaseX * PHASES + phaseY] = mask;
                count++;
            }
            return mask;
        }
    }

    private final Font font;
    private final Map<Integer, Glyph> byCode = new HashMap<>();
    private final @Nullable Glyph[] @Nullable [] byLetter = new Glyph[PAGE][];
    private int count;

    Glyphs(Font font) {
        this.font = font;
    }

    /** The glyph of a letter that needs no shaping. */
    Glyph ofLetter(char letter) {
        @Nullable Glyph[] page = byLetter[letter / PAGE];
        if (page == null) {
            page = new Glyph[PAGE];
            byLetter[letter / PAGE] = page;
        }
        Glyph glyph = page[letter % PAGE];
        if (glyph == null) {
            glyph = new Glyph(font.createGlyphVector(Lines.EXACT, new char[] {letter}));
            page[letter % PAGE] = glyph;
        }
        return glyph;
    }

    Glyph ofCode(int code) {
        return byCode.computeIfAbsent(code, _ -> new Glyph(font.createGlyphVector(Lines.EXACT, new int[] {code})));
    }

    void forgetIfFull() {
        if (count > MOST) {
            byCode.clear();
            Arrays.fill(byLetter, null);
            count = 0;
        }
    }
}
