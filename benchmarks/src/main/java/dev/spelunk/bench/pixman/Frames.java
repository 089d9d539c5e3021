package dev.spelunk.bench.pixman;

import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.PixelFormat;
import java.util.List;
import java.util.function.IntBinaryOperator;

/** The pixels that every contestant starts from, and the checksum of what it made; {@code pixels.c} has the same. */
final class Frames {
    static final int WIDTH = 1920;
    static final int HEIGHT = 1080;
    static final int SPRITE = 16;
    static final List<String> C_FLAGS = List.of("-O3", "-march=native", "-I/usr/include/pixman-1", "-lpixman-1");

    private Frames() {}

    /** Opaque noise, or noise in which no pixel is opaque or clear, so that nobody can skip one. */
    static Image noise(int width, int height, boolean opaque) {
        Image image = Image.create(PixelFormat.A8R8G8B8, width, height);
        image.generate((x, y) -> {
            int noise = (y * width + x) * 0x9e3779b1;
            return opaque ? noise | 0xff000000 : noise & 0x3f3f3f3f | 0x80000000;
        });
        return image;
    }

    static long checksum(IntBinaryOperator pixelAt) {
        long sum = 0;
        for (int i = 0; i < SPRITE; i++) {
            sum = sum * 31 % 1_000_000_007 + Integer.toUnsignedLong(pixelAt.applyAsInt(i, i));
        }
        return sum;
    }
}
