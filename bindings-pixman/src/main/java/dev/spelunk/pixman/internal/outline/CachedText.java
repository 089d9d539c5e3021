package dev.spelunk.pixman.internal.outline;

import dev.spelunk.pixman.Box;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * A text made of cached glyphs, whose coverage adds up where they overlap. It is set anew for each text and keeps its
 * buffers, so that drawing makes next to no garbage. It is not safe for threads.
 */
public final class CachedText implements Stencil {
    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long HIGH_BITS = 0x8080808080808080L;
    private static final int BAND_BYTES = 1 << 15;

    private final Lines lines;
    private final Glyphs glyphs;
    private char[] letters = {};
    private byte[] band = {};

    // The masks that are placed, with the top left corner of each, and the edges of them all.
    private Glyphs.Mask[] masks = {};
    private int[] xs = {};
    private int[] ys = {};
    private int count;
    private int left;
    private int top;
    private int right;
    private int bottom;

    public CachedText(Lines lines) {
        this.lines = lines;
        glyphs = new Glyphs(lines.font);
    }

    /** Places a text by the left end of its first baseline. */
    public void set(String text, double x, double y) {
        glyphs.forgetIfFull();
        count = 0;
        left = Integer.MAX_VALUE;
        top = Integer.MAX_VALUE;
        right = Integer.MIN_VALUE;
        bottom = Integer.MIN_VALUE;
        letters = letters.length < text.length() ? new char[2 * text.length()] : letters;
        text.getChars(0, text.length(), letters, 0);
        if (lines.needsShaping(letters, text.length())) {
            lines.layOut(text, x, y).forEach(this::place);
            return;
        }
        // The JDK adds advances up as floats, and Typeface.measure has to agree with what is drawn.
        float along = 0;
        double baseline = y;
        for (int i = 0; i < text.length(); i++) {
            if (letters[i] == '\n') {
                along = 0;
                baseline += lines.metrics.getHeight();
            } else {
                Glyphs.Glyph glyph = glyphs.ofLetter(letters[i]);
                place(glyph, x + along, baseline);
                along += glyph.advance;
            }
        }
    }

    private void place(Lines.Run run) {
        float[] places = run.glyphs().getGlyphPositions(0, run.glyphs().getNumGlyphs(), null);
        for (int i = 0; i < places.length / 2; i++) {
            place(glyphs.ofCode(run.glyphs().getGlyphCode(i)), run.x() + places[2 * i], run.y() + places[2 * i + 1]);
        }
    }

    private void place(Glyphs.Glyph glyph, double x, double y) {
        int stepsX = (int) Math.round(x * Glyphs.PHASES);
        int stepsY = (int) Math.round(y * Glyphs.PHASES);
        Glyphs.Mask mask = glyph.mask(Math.floorMod(stepsX, Glyphs.PHASES), Math.floorMod(stepsY, Glyphs.PHASES));
        if (mask.box.isEmpty()) {
            return;
        }
        if (count == masks.length) {
            xs = Arrays.copyOf(xs, 2 * count + 16);
            ys = Arrays.copyOf(ys, xs.length);
            masks = Arrays.copyOf(masks, xs.length);
        }
        masks[count] = mask;
        xs[count] = Math.floorDiv(stepsX, Glyphs.PHASES) + mask.box.x();
        ys[count] = Math.floorDiv(stepsY, Glyphs.PHASES) + mask.box.y();
        left = Math.min(left, xs[count]);
        top = Math.min(top, ys[count]);
        right = Math.max(right, xs[count] + mask.box.width());
        bottom = Math.max(bottom, ys[count] + mask.box.height());
        count++;
    }

    @Override
    public Box bounds() {
        return count == 0 ? new Box(0, 0, 0, 0) : new Box(left, top, right - left, bottom - top);
    }

    @Override
    public void paint(Box area, Spans spans) {
        int from = Math.max(left, area.x());
        int to = Math.min(right, area.x() + area.width());
        if (from >= to) {
            return;
        }
        // A row holds the whole width of the text, and the rest of its last word, so no glyph has to be cut.
        int stride = right - left + Long.BYTES;
        int rows = Math.max(1, BAND_BYTES / stride);
        band = band.length < rows * stride ? new byte[Math.max(BAND_BYTES, stride)] : band;
        int end = Math.min(bottom, area.y() + area.height());
        for (int y = Math.max(top, area.y()); y < end; y += rows) {
            int height = Math.min(rows, end - y);
            Arrays.fill(band, 0, height * stride, (byte) 0);
            int inkEnds = left;
            for (int i = 0; i < count; i++) {
                add(masks[i], xs[i] - left, ys[i] - y, stride, height, xs[i] < inkEnds);
                inkEnds = Math.max(inkEnds, xs[i] + masks[i].box.width());
            }
            for (int row = 0; row < height; row++) {
                spans.add(from, y + row, band, row * stride + from - left, to - from);
            }
        }
    }

    private void add(Glyphs.Mask mask, int x, int y, int stride, int height, boolean mayOverlap) {
        byte[] sums = band;
        int first = Math.max(0, -y);
        int end = Math.min(mask.box.height(), height - y);
        for (int word = 0; word < mask.wordsPerRow; word++) {
            for (int row = first; row < end; row++) {
                int at = (y + row) * stride + x + word * Long.BYTES;
                long ink = mask.words[row * mask.wordsPerRow + word];
                WORD.set(sums, at, mayOverlap ? addBytes((long) WORD.get(sums, at), ink) : ink);
            }
        }
    }

    /** Adds eight pairs of bytes at once. A sum over 255 becomes 255. */
    private static long addBytes(long a, long b) {
        long low = (a & ~HIGH_BITS) + (b & ~HIGH_BITS);
        long overflows = ((a & b) | ((a | b) & low)) & HIGH_BITS;
        return low | ((a | b) & HIGH_BITS) | (overflows >>> 7) * 0xff;
    }
}
