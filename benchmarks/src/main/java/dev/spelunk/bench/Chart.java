package dev.spelunk.bench;

import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.Typeface;
import java.awt.Font;
import java.nio.file.Path;
import java.util.List;

/** Draws the table's ratios as bars on a logarithmic scale. */
final class Chart {
    private static final int WIDTH = 1150;
    private static final int ROW = 24;
    private static final int TOP = 64;
    private static final int EVEN = 740;
    private static final int DECADE = 120;
    private static final Color INK = Color.rgb(0x1d2430);
    private static final Color FAINT = Color.rgb(0x667085);
    private static final Color RULE = Color.rgb(0xe4e7ec);
    private static final Color FASTER = Color.rgb(0x0b7285);
    private static final Color SLOWER = Color.rgb(0xe8590c);

    private Chart() {}

    static void draw(Report report, Path file) {
        List<Report.Line> lines = report.lines.stream()
                .filter(line -> Double.isFinite(line.speedup()))
                .toList();
        int height = TOP + ROW * lines.size() + ROW / 2;
        try (Image canvas = Image.create(PixelFormat.X8R8G8B8, WIDTH, height)) {
            canvas.fill(Color.WHITE);
            text(canvas, "Spelunk's speed, as a multiple of each peer's", 16, 8, INK, 17);
            for (int power = -1; power <= 3; power++) {
                canvas.fill(
                        Operator.SRC,
                        power == 0 ? FAINT : RULE,
                        new Box(EVEN + power * DECADE, TOP, 1, ROW * lines.size()));
                text(
                        canvas,
                        Report.number(Math.pow(10, power)) + "×",
                        EVEN + power * DECADE - 10,
                        TOP - ROW,
                        FAINT,
                        12);
            }
            for (int i = 0; i < lines.size(); i++) {
                Report.Line line = lines.get(i);
                int y = TOP + i * ROW;
                int end = EVEN + (int) Math.round(Math.clamp(Math.log10(line.speedup()), -1, 3) * DECADE);
                text(canvas, i > 0 && lines.get(i - 1).job().equals(line.job()) ? "" : line.job(), 16, y, INK, 12);
                text(canvas, line.peer(), 420, y, FAINT, 12);
                canvas.fill(
                        Operator.SRC,
                        end >= EVEN ? FASTER : SLOWER,
                        new Box(Math.min(EVEN, end), y + 5, Math.abs(end - EVEN) + 1, ROW - 10));
                text(canvas, Report.number(line.speedup()) + "×", Math.max(EVEN, end) + 6, y, INK, 12);
            }
            canvas.save(file);
        }
    }

    private static void text(Image canvas, String text, int x, int y, Color color, int size) {
        try (Typeface typeface = Typeface.of(new Font(Font.SANS_SERIF, Font.PLAIN, size))) {
            typeface.draw(canvas, color, text, x, y + ROW - 7);
        }
    }
}
