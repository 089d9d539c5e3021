package dev.spelunk.screen;

import java.util.function.IntBinaryOperator;

/** Pictures in which no two neighbours are alike, and a way to turn them that owes nothing to the library. */
final class Pictures {
    private Pictures() {}

    static IntBinaryOperator noise(int seed) {
        return (x, y) -> 0xff000000 | (x * 0x9e3779b1 + y * 0x85ebca6b + seed * 0xc2b2ae35) >>> 8;
    }

    /** What a panel of this size shows of a picture that is turned clockwise. */
    static IntBinaryOperator turned(IntBinaryOperator picture, int degrees, int width, int height) {
        return switch (degrees) {
            case 90 -> (x, y) -> picture.applyAsInt(y, width - 1 - x);
            case 180 -> (x, y) -> picture.applyAsInt(width - 1 - x, height - 1 - y);
            case 270 -> (x, y) -> picture.applyAsInt(height - 1 - y, x);
            default -> picture;
        };
    }

    /** The first pixel that differs, or nothing. */
    static String difference(int width, int height, IntBinaryOperator actual, IntBinaryOperator expected) {
        for (int y = 0; y < height; y++) {
            for (int x = 0; x < width; x++) {
                if (actual.applyAsInt(x, y) != expected.applyAsInt(x, y)) {
                    return "%08x at %d, %d, not %08x"
                            .formatted(actual.applyAsInt(x, y), x, y, expected.applyAsInt(x, y));
                }
            }
        }
        return "";
    }
}
