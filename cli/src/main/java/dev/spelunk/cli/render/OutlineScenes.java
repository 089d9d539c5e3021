package dev.spelunk.cli.render;

import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.Gradient;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.Outlines;
import dev.spelunk.pixman.Point;
import dev.spelunk.pixman.Repeat;
import dev.spelunk.pixman.Typeface;
import java.awt.BasicStroke;
import java.awt.Font;
import java.awt.geom.CubicCurve2D;
import java.awt.geom.Path2D;

/** The JDK's shapes and fonts. */
final class OutlineScenes {
    private OutlineScenes() {}

    static void paths(Image canvas) {
        canvas.fill(Props.NIGHT);
        try (Image paint = Image.gradient(new Gradient.Linear(new Point(0, -60), new Point(0, 200), Props.SUNSET))) {
            paint.setRepeat(Repeat.PAD);
            Outlines.fill(canvas, Operator.OVER, paint, star(110, Path2D.WIND_NON_ZERO));
            Outlines.fill(canvas, Operator.OVER, paint, star(310, Path2D.WIND_EVEN_ODD));
            var wave = new CubicCurve2D.Double(430, 180, 440, -110, 600, 320, 610, 30);
            Outlines.stroke(canvas, Operator.OVER, paint, wave, new BasicStroke(22, BasicStroke.CAP_ROUND, 0));
            Outlines.stroke(canvas, Color.WHITE, wave, new BasicStroke(2, 0, 0, 4, new float[] {9, 6}, 0));
        }
        Props.label(canvas, "non zero", 110, 202);
        Props.label(canvas, "even odd", 310, 202);
        Props.label(canvas, "strokes", 520, 202);
    }

    private static Path2D star(double x, int rule) {
        Path2D star = new Path2D.Double(rule);
        star.moveTo(x, 15);
        for (int i = 1; i < 7; i++) {
            Point tip = Props.polar(new Point(x, 105), 90, i * 720 / 7.0 - 90);
            star.lineTo(tip.x(), tip.y());
        }
        return star;
    }

    static void text(Image canvas) {
        canvas.fill(Props.NIGHT);
        try (Image paint = Image.gradient(new Gradient.Linear(new Point(-200, 0), new Point(500, 0), Props.SUNSET));
                Typeface title = Typeface.of(new Font(Font.SERIF, Font.BOLD, 96))) {
            title.draw(canvas, Operator.OVER, paint.setRepeat(Repeat.PAD), "Spelunk", 20, 95);
        }
        double y = 125;
        for (int size : new int[] {9, 12, 16, 24}) {
            try (Typeface plain = Typeface.of(new Font(Font.SANS_SERIF, Font.PLAIN, size))) {
                y += 1.4 * size;
                plain.draw(canvas, Color.WHITE, "Höhle · σπήλαιο · пещера · מערה · كهف", 20, y);
            }
        }
    }
}
