package dev.spelunk.pixman;

import dev.spelunk.fun.IntSeq;
import java.util.Random;

/** Small images for tests. The cleaner reclaims them. */
final class Pictures {
    private Pictures() {}

    static Image blank(int width, int height) {
        return Image.create(PixelFormat.A8R8G8B8, width, height);
    }

    static Image of(int width, int... pixels) {
        Image image = blank(width, pixels.length / width);
        image.generate((x, y) -> pixels[y * width + x]);
        return image;
    }

    /** Valid premultiplied pixels. */
    static Image noise(PixelFormat format, int width, int height, long seed) {
        Random random = new Random(seed);
        Image image = Image.create(format, width, height);
        image.generate((_, _) -> Color.argb(random.nextInt()).toPixel());
        return image;
    }

    static String hex(Image image) {
        return image.pixels().mapToObj(pixel -> "%08x".formatted(pixel)).join(" ");
    }

    /** A character for each pixel: '#' if opaque, '.' if clear, '+' between. */
    static String art(Image image) {
        return image.rows()
                .map(row -> IntSeq.of(row)
                        .mapToObj(pixel -> pixel >>> 24 == 0 ? "." : pixel >>> 24 == 255 ? "#" : "+")
                        .join(""))
                .join(" ");
    }

    /** The greatest difference in any channel. */
    static int distance(int a, int b) {
        return IntSeq.range(0, 32, 8)
                .map(shift -> Math.abs((a >> shift & 0xff) - (b >> shift & 0xff)))
                .reduce(0, Math::max);
    }

    static <T> T any(Random random, T[] values) {
        return values[random.nextInt(values.length)];
    }
}
