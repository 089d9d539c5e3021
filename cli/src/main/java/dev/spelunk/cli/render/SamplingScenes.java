package dev.spelunk.cli.render;

import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.PixelFilter;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.Repeat;
import dev.spelunk.pixman.Transform;

/** Transforms and filters. */
final class SamplingScenes {
    private SamplingScenes() {}

    static void checkerboard(Image canvas) {
        try (Image board = Image.create(PixelFormat.A8R8G8B8, 400, 400)) {
            board.generate((x, y) -> {
                int across = x / 25 + 1;
                int down = y / 25 + 1;
                return (across + down) % 2 == 0
                        ? 0xff000000 | level(down) << 16 | level(across) << 8 | level(16 - across)
                        : 0xff000000;
            });
            board.setTransform(new Transform(-1.9683, -1.8225, 512.1225, 0, -7.29, 1458, 0, -0.00911, 0.59231))
                    .setFilter(PixelFilter.BILINEAR);
            canvas.fill(Color.BLACK);
            canvas.composite(Operator.OVER, board);
        }
    }

    private static int level(int sixteenths) {
        return sixteenths * 0xffff / 16 >> 8;
    }

    static void blur(Image canvas) {
        canvas.fill(Props.NIGHT);
        try (Image picture = Image.create(PixelFormat.X8R8G8B8, 180, 180)) {
            ShapeScenes.triangles(picture);
            picture.setRepeat(Repeat.PAD);
            tile(canvas, picture, "original", 0, 0);
            tile(canvas, picture.setFilter(PixelFilter.blur(2)), "blur 2", 1, 0);
            tile(canvas, picture.setFilter(PixelFilter.blur(6)), "blur 6", 2, 0);
            canvas.fill(Operator.SRC, Color.BLACK, new Box(610, 10, 180, 180));
            tile(
                    canvas,
                    picture.setFilter(PixelFilter.convolution(3, 3, -1, -1, -1, -1, 8, -1, -1, -1, -1)),
                    "edges",
                    3,
                    0);
        }
    }

    static void scale(Image canvas) {
        canvas.fill(Props.NIGHT);
        try (Image rings = Image.create(PixelFormat.X8R8G8B8, 720, 720);
                Image dots = Image.create(PixelFormat.X8R8G8B8, 6, 6)) {
            rings.generate((x, y) ->
                    0x010101 * (int) (127.5 + 127.5 * Math.cos(Math.pow(Math.hypot(x - 360, y - 360), 2) / 400)));
            rings.setTransform(Transform.IDENTITY.scale(4, 4)).setRepeat(Repeat.PAD);
            tile(canvas, rings, "nearest", 0, 0);
            tile(canvas, rings.setFilter(PixelFilter.BILINEAR), "bilinear", 1, 0);
            tile(canvas, rings.setFilter(PixelFilter.downscale(4, 4)), "downscale", 2, 0);

            dots.generate((x, y) -> Props.SUNSET.get((x * y + x) % 3).color().toPixel());
            dots.setTransform(Transform.IDENTITY.scale(30, 30).invert()).setRepeat(Repeat.PAD);
            tile(canvas, dots, "nearest", 0, 1);
            tile(canvas, dots.setFilter(PixelFilter.BILINEAR), "bilinear", 1, 1);
            tile(
                    canvas,
                    dots.setFilter(PixelFilter.resample(1, 1, PixelFilter.Kernel.CUBIC, PixelFilter.Kernel.IMPULSE)),
                    "cubic",
                    2,
                    1);
        }
    }

    private static void tile(Image canvas, Image source, String label, int column, int row) {
        canvas.composite(Operator.OVER, source, new Box(10 + 200 * column, 10 + 220 * row, 180, 180));
        Props.label(canvas, label, 100 + 200 * column, 200 + 220 * row);
    }
}
