package dev.spelunk.pixman.internal.format;

import java.util.function.IntUnaryOperator;

/** Arithmetic on {@code 0xAARRGGBB}. */
public final class Argb {
    private Argb() {}

    public static int premultiply(int straight) {
        int alpha = straight >>> 24;
        return alpha == 0xff ? straight : eachColor(straight, value -> (value * alpha + 127) / 255);
    }

    public static int unpremultiply(int pixel) {
        int alpha = pixel >>> 24;
        return alpha == 0xff
                ? pixel
                : eachColor(pixel, value -> alpha == 0 ? 0 : Math.min(255, (value * 255 + alpha / 2) / alpha));
    }

    /** The same for a pixel that was multiplied in linear light and then stored in the sRGB curve. */
    public static int unpremultiplySrgb(int pixel) {
        int alpha = pixel >>> 24;
        return alpha == 0xff || alpha == 0
                ? unpremultiply(pixel)
                : eachColor(pixel, value -> {
                    double stored = value / 255.0;
                    double light = (stored <= 0.04045 ? stored / 12.92 : Math.pow((stored + 0.055) / 1.055, 2.4))
                            * 255
                            / alpha;
                    return (int) Math.min(
                            255,
                            Math.round(255
                                    * (light <= 0.0031308 ? light * 12.92 : 1.055 * Math.pow(light, 1 / 2.4) - 0.055)));
                });
    }

    public static int toRgb565(int pixel) {
        return pixel >> 8 & 0xf800 | pixel >> 5 & 0x7e0 | pixel >> 3 & 0x1f;
    }

    /** Each channel's top bits are repeated below it, as in pixman. */
    public static int fromRgb565(int stored) {
        int wide = (stored << 8 & 0xf80000) | (stored << 5 & 0xfc00) | (stored << 3 & 0xf8);
        return 0xff000000 | wide | (wide >> 5 & 0x070007) | (wide >> 6 & 0x0300);
    }

    /** Rescales a sample from 0 to {@code max}. */
    public static int toByte(int sample, int max) {
        return max == 255 ? sample : (sample * 255 + max / 2) / max;
    }

    private static int eachColor(int pixel, IntUnaryOperator change) {
        return pixel & 0xff000000
                | change.applyAsInt(pixel >> 16 & 0xff) << 16
                | change.applyAsInt(pixel >> 8 & 0xff) << 8
                | change.applyAsInt(pixel & 0xff);
    }
}
