package dev.spelunk.bench.pixman;

import com.sun.management.ThreadMXBean;
import dev.spelunk.bench.Turns;
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.Typeface;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.image.BufferedImage;
import java.lang.management.ManagementFactory;

/** A line of 36 characters at 20 pixels, beside Java2D. Both smooth the edges and place glyphs between pixels. */
public class TextLines extends Turns {
    private static final String LINE = "4006381333931 Stabilo pen, blue 1.99";
    private static final Font FONT = new Font(Font.SANS_SERIF, Font.PLAIN, 20);
    private static final int LINES = 10_000;

    private final Image canvas = Image.create(PixelFormat.X8R8G8B8, 800, 480);
    private final Typeface typeface = Typeface.of(FONT);
    private final BufferedImage theirCanvas = new BufferedImage(800, 480, BufferedImage.TYPE_INT_RGB);
    private final Graphics2D pen = theirCanvas.createGraphics();

    public TextLines() {
        pen.setFont(FONT);
        pen.setRenderingHint(RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON);
        pen.setRenderingHint(RenderingHints.KEY_FRACTIONALMETRICS, RenderingHints.VALUE_FRACTIONALMETRICS_ON);
    }

    // The checksum is whether the stem of the first digit has ink.
    @Override
    public long ours() {
        typeface.draw(canvas, Color.WHITE, LINE, 20, 30);
        return canvas.pixel(28, 28) >> 7 & 1;
    }

    @Override
    public long peer() {
        pen.drawString(LINE, 20, 30);
        return theirCanvas.getRGB(28, 28) >> 7 & 1;
    }

    double garbagePerLine() {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        ours();
        long before = threads.getCurrentThreadAllocatedBytes();
        for (int i = 0; i < LINES; i++) {
            typeface.draw(canvas, Color.WHITE, LINE, 20, 30);
        }
        return (double) (threads.getCurrentThreadAllocatedBytes() - before) / LINES;
    }
}
