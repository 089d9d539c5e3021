package dev.spelunk.cli.render;

import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.Gradient;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.Point;
import dev.spelunk.pixman.Repeat;
import dev.spelunk.pixman.Transform;
import java.util.List;

/** The three kinds of gradient. */
final class GradientScenes {
    private GradientScenes() {}

    static void conical(Image canvas) {
        List<Gradient.Stop> stops = List.of(
                new Gradient.Stop(0.25, new Color(1, 0, 0, 0.7)), new Gradient.Stop(0.5, new Color(1, 1, 0, 0.7)),
                new Gradient.Stop(0.75, new Color(0, 1, 0, 0.7)), new Gradient.Stop(1, new Color(0, 0, 1, 0.7)));
        Transform toUnitSquare = Transform.IDENTITY
                .translate(-0.5, -0.5)
                .scale(1.0 / 128, 1.0 / 128)
                .translate(-0.5, -0.5);
        Props.checks(canvas, 25);
        for (int i = 0; i < 35; i++) {
            try (Image wheel =
                    Image.gradient(new Gradient.Conical(new Point(0, 0), (i + 0.5) / 35 * 720 - 180, stops))) {
                wheel.setRepeat(Repeat.NORMAL).setTransform(toUnitSquare);
                canvas.composite(Operator.OVER, wheel, new Box(i % 7 * 128, i / 7 * 128, 128, 128));
            }
        }
    }

    static void linear(Image canvas) {
        canvas.fill(Props.NIGHT);
        try (Image gradient =
                Image.gradient(new Gradient.Linear(new Point(230, 20), new Point(370, 40), Props.SUNSET))) {
            int top = 12;
            for (Repeat repeat : Repeat.values()) {
                Props.label(canvas, repeat.name(), 320, top);
                canvas.composite(Operator.OVER, gradient.setRepeat(repeat), new Box(20, top + 12, 600, 62));
                top += 86;
            }
        }
    }

    static void radial(Image canvas) {
        List<Gradient> gradients = List.of(
                new Gradient.Radial(new Point(70, 65), 0, new Point(70, 65), 40, Props.SUNSET),
                new Gradient.Radial(new Point(55, 50), 5, new Point(70, 65), 45, Props.SUNSET),
                new Gradient.Radial(new Point(40, 85), 10, new Point(85, 55), 28, Props.SUNSET));
        canvas.fill(Props.NIGHT);
        int left = 10;
        for (Repeat repeat : Repeat.values()) {
            Props.label(canvas, repeat.name(), left + 70, 14);
            for (int row = 0; row < gradients.size(); row++) {
                try (Image gradient = Image.gradient(gradients.get(row))) {
                    canvas.composite(
                            Operator.OVER, gradient.setRepeat(repeat), new Box(left, 32 + 150 * row, 140, 136));
                }
            }
            left += 160;
        }
    }
}
