// Prints: dashboard-
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.Dither;
import dev.spelunk.pixman.Gradient;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.Outlines;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.Point;
import dev.spelunk.pixman.Typeface;
import java.awt.BasicStroke;
import java.awt.Font;
import java.awt.geom.Arc2D;
import java.awt.geom.Path2D;

/** Draws a gauge and a chart for a small RGB565 display. For a real one, wrap its mapped memory. */
void main() throws IOException {
    Path file = Files.createTempFile("dashboard-", ".png");
    var stops = Gradient.evenly(Color.rgb(0x101828), Color.rgb(0x304060));
    var thick = new BasicStroke(12, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND);
    try (Image panel = Image.create(PixelFormat.R5G6B5, 320, 160);
            Image sky =
                    Image.gradient(new Gradient.Linear(new Point(0, 0), new Point(0, 160), stops));
            Typeface digits = Typeface.of(new Font(Font.SANS_SERIF, Font.BOLD, 28))) {
        panel.setDither(Dither.BLUE_NOISE, 0, 0).composite(Operator.SRC, sky);
        panel.setDither(Dither.NONE, 0, 0);

        Outlines.stroke(panel, Color.WHITE.withAlpha(0.2), gauge(1), thick);
        Outlines.stroke(panel, Color.rgb(0x4cd080), gauge(0.72), thick);
        digits.draw(panel, Color.WHITE, "72%", 80 - digits.measure("72%").width() / 2, 92);

        Path2D chart = new Path2D.Double();
        chart.moveTo(170, 80);
        for (int x = 2; x <= 136; x += 2) {
            chart.lineTo(170 + x, 80 - 30 * Math.sin(x / 14.0) - 12 * Math.sin(x / 4.0));
        }
        Outlines.stroke(panel, Color.rgb(0xffc857), chart, new BasicStroke(2));
        panel.save(file);
    }
    IO.println("Saved " + file);
}

Arc2D gauge(double share) {
    return new Arc2D.Double(20, 22, 120, 120, 225, -270 * share, Arc2D.OPEN);
}
