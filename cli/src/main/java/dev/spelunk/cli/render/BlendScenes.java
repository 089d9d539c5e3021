package dev.spelunk.cli.render;

import dev.spelunk.fun.IntSeq;
import dev.spelunk.fun.Seq;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.Gradient;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.Point;
import dev.spelunk.pixman.Repeat;
import java.util.List;

/** How pixels combine. */
final class BlendScenes {
    private BlendScenes() {}

    static void screen(Image canvas) {
        square(canvas, 0x7ff00000, 40, 10);
        square(canvas, 0x7f00ff00, 20, 30);
        square(canvas, 0x7f0000ff, 53, 40);
    }

    private static void square(Image canvas, int pixel, int x, int y) {
        try (Image square = Image.create(PixelFormat.A8R8G8B8, 40, 40)) {
            square.mapPixels(_ -> pixel);
            canvas.composite(Operator.SCREEN, square, new Box(x, y, 40, 40));
        }
    }

    static void operators(Image canvas) {
        canvas.fill(Props.NIGHT);
        try (Image destination = disc(46, 42, Color.rgb(0x1565d8), Color.argb(0x9030e0d0));
                Image source = disc(74, 60, Color.rgb(0xff5a1f), Color.argb(0x90ffe14d));
                Image cell = Image.create(PixelFormat.A8R8G8B8, 120, 100);
                Image backdrop = Image.create(PixelFormat.A8R8G8B8, 120, 100)) {
            Props.checks(backdrop, 10);
            Seq.of(Operator.values()).forEachIndexed((index, operator) -> {
                Box place = new Box(index.intValue() % 9 * 140 + 10, index.intValue() / 9 * 130 + 8, 120, 100);
                cell.composite(Operator.SRC, destination);
                cell.composite(operator, source);
                cell.composite(Operator.OVER_REVERSE, backdrop);
                canvas.composite(Operator.SRC, cell, place);
                Props.label(canvas, operator.name(), place.x() + 60, place.y() + 106);
            });
        }
    }

    private static Image disc(double x, double y, Color inner, Color outer) {
        List<Gradient.Stop> stops = List.of(
                new Gradient.Stop(0, inner),
                new Gradient.Stop(0.55, inner),
                new Gradient.Stop(0.96, outer),
                new Gradient.Stop(1, outer.withAlpha(0)));
        return Image.gradient(new Gradient.Radial(new Point(x, y), 0, new Point(x, y), 38, stops))
                .setRepeat(Repeat.PAD);
    }

    static void srgb(Image canvas) {
        canvas.fill(Props.NIGHT);
        fade(canvas, PixelFormat.A8R8G8B8, 14);
        fade(canvas, PixelFormat.A8R8G8B8_SRGB, 126);
    }

    private static void fade(Image canvas, PixelFormat format, int top) {
        Color green = Color.rgb(0x00ff00);
        try (Image strip = Image.create(format, 600, 84);
                Image fading = Image.gradient(new Gradient.Linear(
                        new Point(0, 0), new Point(600, 0), Gradient.evenly(green.withAlpha(0), green)))) {
            strip.fill(Color.rgb(0xff0000));
            strip.composite(Operator.OVER, fading);
            // Copied as stored: a composite would turn the sRGB values back into linear light.
            strip.rows()
                    .forEachIndexed((y, row) -> IntSeq.range(0, row.length)
                            .forEach(x -> canvas.setPixel(20 + x, top + 14 + y.intValue(), row[x])));
            Props.label(canvas, format.name(), 320, top);
        }
    }
}
