package dev.spelunk.cli.render;

import dev.spelunk.fun.Seq;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.Gradient;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.Point;
import dev.spelunk.pixman.Region;
import dev.spelunk.pixman.Repeat;
import dev.spelunk.pixman.Shape;
import java.util.List;

/** Shapes and regions. */
final class ShapeScenes {
    private ShapeScenes() {}

    static void trapezoids(Image canvas) {
        // Each slat is narrower and sits closer to the next as it nears the horizon.
        List<Shape> slats = Seq.range(0, 12)
                .<Shape>flatMap(row -> Seq.range(-5, 6).map(column -> {
                    double far = 8 * Math.pow(1.145, row);
                    double near = far * 1.115;
                    return new Shape.Trapezoid(
                            8.5 * far - 40,
                            240 + (column - 0.42) * far,
                            240 + (column + 0.42) * far,
                            8.5 * near - 40,
                            240 + (column - 0.42) * near,
                            240 + (column + 0.42) * near);
                }))
                .toList();
        canvas.fill(Props.NIGHT);
        try (Image paint = Image.gradient(new Gradient.Linear(new Point(0, 340), new Point(0, 20), Props.SUNSET))) {
            canvas.draw(Operator.OVER, paint.setRepeat(Repeat.PAD), slats);
        }
    }

    static void triangles(Image canvas) {
        Point centre = new Point(canvas.width() / 2.0, canvas.height() / 2.0);
        canvas.fill(Props.NIGHT);
        for (int i = 0; i < 30; i++) {
            double radius = 0.95 * centre.x() * Math.pow(0.91, i);
            double angle = 14 * i - 90;
            Color color = new Color(
                    0.5 + 0.5 * Math.sin(i * 0.45),
                    0.5 + 0.5 * Math.sin(i * 0.45 + 2),
                    0.5 + 0.5 * Math.sin(i * 0.45 + 4),
                    0.7);
            try (Image paint = Image.solid(color)) {
                canvas.draw(
                        Operator.OVER,
                        paint,
                        List.of(new Shape.Triangle(
                                Props.polar(centre, radius, angle),
                                Props.polar(centre, radius, angle + 120),
                                Props.polar(centre, radius, angle + 240))));
            }
        }
    }

    static void clip(Image canvas) {
        Region stripes = Region.from(Seq.times(6, i -> new Box(0, 4 + 22 * i, 130, 14)));
        Region disc = Region.from(Seq.range(-60, 61).map(y -> {
            int half = (int) Math.round(Math.sqrt(60.5 * 60.5 - y * y));
            return new Box(115 - half, 115 + y, 2 * half, 1);
        }));
        List<String> labels = List.of("union", "intersect", "subtract", "xor");
        List<Region> regions =
                List.of(stripes.union(disc), stripes.intersect(disc), stripes.subtract(disc), stripes.xor(disc));
        canvas.fill(Props.NIGHT);
        try (Image paint = Image.gradient(new Gradient.Linear(new Point(0, -60), new Point(0, 190), Props.SUNSET))) {
            for (int i = 0; i < regions.size(); i++) {
                canvas.setClip(regions.get(i).translate(12 + 200 * i, 12)).composite(Operator.OVER, paint);
                Props.label(canvas.setClip(null), labels.get(i), 100 + 200 * i, 202);
            }
        }
    }
}
