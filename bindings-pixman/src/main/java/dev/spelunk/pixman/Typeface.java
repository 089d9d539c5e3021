package dev.spelunk.pixman;

import static java.util.Objects.requireNonNull;

import dev.spelunk.pixman.internal.draw.Stencils;
import dev.spelunk.pixman.internal.outline.CachedText;
import dev.spelunk.pixman.internal.outline.Coverage;
import dev.spelunk.pixman.internal.outline.Lines;
import dev.spelunk.pixman.internal.outline.Stencil;
import java.awt.Font;
import java.awt.geom.Path2D;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A font of the JDK, with a cache of the glyphs that it has drawn. It needs the module {@code java.desktop}, and no display.
 * Any thread may use it, one at a time; a forgotten one is reclaimed.
 *
 * <p>Text is placed by the left end of its first baseline, to a quarter of a pixel, and is not hinted. A newline starts a line.
 */
public final class Typeface implements AutoCloseable {
    private static final int LONGEST_CACHED = 4096;
    private static final int LARGEST_CACHED = 128;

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
    private final Object lock = new Object();
    private volatile @Nullable CachedText cache;

    private Typeface(Font font, Lines lines) {
        this.lines = lines;
        this.cache = new CachedText(lines);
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
        requireOpen();
        List<Lines.Run> runs = lines.layOut(text, 0, 0);
        return new Extent(
                runs.stream().mapToDouble(Lines.Run::endX).max().orElse(0),
                lines.metrics.getAscent(),
                runs.getLast().y() + lines.metrics.getDescent(),
                outline(runs).bounds());
    }

    /** Lays text in a colour over an image. */
    public void draw(Image to, Color color, String text, double x, double y) {
        synchronized (lock) {
            Stencils.draw(to.surface, color, stencil(text, x, y));
        }
    }

    /** Draws the source through text, as {@link Outlines#fill} does through a shape. */
    public void draw(Image to, Operator operator, Image source, String text, double x, double y) {
        synchronized (lock) {
            Stencils.draw(to.surface, operator, source.surface, stencil(text, x, y));
        }
    }

    private Stencil stencil(String text, double x, double y) {
        if (!(Math.abs(x) <= 1e6 && Math.abs(y) <= 1e6)) {
            throw new IllegalArgumentException("text is placed within ±1e6, not at " + x + ", " + y);
        }
        CachedText cached = requireOpen();
        if (!cacheable || text.length() > LONGEST_CACHED) {
            return outline(lines.layOut(text, x, y));
        }
        cached.set(text, x, y);
        return cached;
    }

    private static Coverage outline(List<Lines.Run> runs) {
        Path2D path = new Path2D.Double();
        runs.forEach(run -> path.append(run.glyphs().getOutline((float) run.x(), (float) run.y()), false));
        return new Coverage(path, Coverage.USUAL);
    }

    private CachedText requireOpen() {
        CachedText cached = cache;
        if (cached == null) {
            throw new IllegalStateException("the typeface is closed");
        }
        return cached;
    }

    /** Frees the glyphs. Closing twice does nothing, and any other later call throws {@code IllegalStateException}. */
    @Override
    public void close() {
        cache = null;
    }
}
