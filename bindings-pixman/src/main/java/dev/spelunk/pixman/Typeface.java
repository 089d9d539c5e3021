package dev.spelunk.pixman;

import static java.util.Objects.requireNonNull;

import dev.spelunk.pixman.internal.draw.GlyphStore;
import dev.spelunk.pixman.internal.outline.Coverage;
import dev.spelunk.pixman.internal.outline.Lines;
import dev.spelunk.pixman.internal.surface.Surface;
import java.awt.Font;
import java.awt.geom.Path2D;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A font of the JDK, with its glyphs kept in pixman's cache. It needs the module {@code java.desktop}, and no display. Any
 * thread may use it, one at a time; a forgotten one is reclaimed.
 *
 * <p>Text is placed by the left end of its first baseline, to a quarter of a pixel, and is not hinted. A newline starts a line.
 */
public final class Typeface implements AutoCloseable {
    private static final int PHASES = 4;
    private static final int MOST_GLYPHS = 4096;
    private static final int LARGEST_CACHED = 128;
    private static final int BLANK = -1;

    /**
     * The room that text takes, from the left end of its first baseline.
     *
     * @param width of the widest line, to where more text would follow
     * @param ascent how far the font reaches above the first baseline
     * @param descent how far below that baseline the last line reaches
     * @param ink the pixels that are touched
     */
    public record Extent(double width, double ascent, double descent, Box ink) {}

    private final Lines lines;
    private final boolean cacheable;
    private final GlyphStore store = new GlyphStore();
    private final Map<Long, Integer> codes = new HashMap<>();

    private Typeface(Font font, Lines lines) {
        this.lines = lines;
        this.cacheable = font.getSize2D() <= LARGEST_CACHED && !font.isTransformed();
    }

    /**
     * A font at its size, in pixels. The caller closes it.
     *
     * @throws UnsupportedOperationException if the machine has no fonts
     */
    public static Typeface of(Font font) {
        return new Typeface(font, new Lines(requireNonNull(font)));
    }

    /** Measures text without drawing it. */
    public Extent measure(String text) {
        store.handle().requireOpen();
        List<Lines.Run> runs = lines.layOut(text, 0, 0);
        return new Extent(
                runs.stream().mapToDouble(Lines.Run::endX).max().orElse(0),
                lines.metrics.getAscent(),
                runs.getLast().y() + lines.metrics.getDescent(),
                new Coverage(outline(runs)).bounds());
    }

    /** Lays text in a colour over an image. */
    public void draw(Image to, Color color, String text, double x, double y) {
        try (Image source = Image.solid(color)) {
            draw(to, Operator.OVER, source, text, x, y);
        }
    }

    /** Draws the source through text, as {@link Outlines#fill} does through a shape. */
    public void draw(Image to, Operator operator, Image source, String text, double x, double y) {
        if (!(Math.abs(x) <= 1e6 && Math.abs(y) <= 1e6)) {
            throw new IllegalArgumentException("text is placed within ±1e6, not at " + x + ", " + y);
        }
        List<Lines.Run> runs = lines.layOut(text, x, y);
        store.handle().run(_ -> {
            if (!cacheable || text.length() > MOST_GLYPHS) {
                Outlines.fill(to, operator, source, outline(runs));
                return;
            }
            if (codes.size() > MOST_GLYPHS) {
                codes.values().forEach(store::remove);
                codes.clear();
            }
            List<GlyphCache.Glyph> placed = new ArrayList<>(text.length());
            runs.forEach(run -> place(run, placed));
            store.draw(to.surface, operator, source.surface, placed);
        });
    }

    private static Path2D outline(List<Lines.Run> runs) {
        Path2D path = new Path2D.Double();
        runs.forEach(run -> path.append(run.glyphs().getOutline((float) run.x(), (float) run.y()), false));
        return path;
    }

    private void place(Lines.Run run, List<GlyphCache.Glyph> placed) {
        float[] places = run.glyphs().getGlyphPositions(0, run.glyphs().getNumGlyphs(), null);
        for (int i = 0; i < places.length / 2; i++) {
            long x = Math.round((run.x() + places[2 * i]) * PHASES);
            long y = Math.round((run.y() + places[2 * i + 1]) * PHASES);
            int phaseX = Math.floorMod(x, PHASES);
            int phaseY = Math.floorMod(y, PHASES);
            long key = ((long) run.glyphs().getGlyphCode(i) * PHASES + phaseX) * PHASES + phaseY;
            Integer code = codes.get(key);
            if (code == null) {
                code = cache(run.glyphs()
                        .getGlyphOutline(
                                i,
                                (float) phaseX / PHASES - places[2 * i],
                                (float) phaseY / PHASES - places[2 * i + 1]));
                codes.put(key, code);
            }
            if (code != BLANK) {
                placed.add(new GlyphCache.Glyph(code, (int) Math.floorDiv(x, PHASES), (int) Math.floorDiv(y, PHASES)));
            }
        }
    }

    private int cache(java.awt.Shape glyph) {
        Coverage coverage = new Coverage(glyph);
        Box box = coverage.bounds();
        if (box.isEmpty()) {
            return BLANK;
        }
        try (Surface mask = Surface.create(PixelFormat.A8, box.width(), box.height())) {
            coverage.paint(box, mask.raster(), Coverage.FINE);
            store.put(codes.size(), mask, -box.x(), -box.y());
        }
        return codes.size();
    }

    /** Frees the glyphs. Closing twice does nothing, and any other later call throws {@code IllegalStateException}. */
    @Override
    public void close() {
        store.handle().close();
    }
}
