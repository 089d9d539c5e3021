package dev.spelunk.pixman;

import dev.spelunk.pixman.internal.format.Fixed;

/** A colour with straight, not premultiplied, alpha. Each channel is from 0 to 1. */
public record Color(double red, double green, double blue, double alpha) {
    /** Nothing at all. */
    public static final Color TRANSPARENT = new Color(0, 0, 0, 0);

    /** Opaque black. */
    public static final Color BLACK = new Color(0, 0, 0, 1);

    /** Opaque white. */
    public static final Color WHITE = new Color(1, 1, 1, 1);

    /** Refuses a channel outside 0 to 1. */
    public Color {
        for (double channel : new double[] {red, green, blue, alpha}) {
            if (!(channel >= 0 && channel <= 1)) {
                throw new IllegalArgumentException("a colour's channel is from 0 to 1, not " + channel);
            }
        }
    }

    /** The colour {@code 0xAARRGGBB}, with straight alpha. */
    public static Color argb(int argb) {
        return new Color(
                (argb >> 16 & 0xff) / 255.0, (argb >> 8 & 0xff) / 255.0, (argb & 0xff) / 255.0, (argb >>> 24) / 255.0);
    }

    /** The opaque colour {@code 0xRRGGBB}. */
    public static Color rgb(int rgb) {
        return argb(0xff000000 | rgb);
    }

    /** The same with another alpha. */
    public Color withAlpha(double newAlpha) {
        return new Color(red, green, blue, newAlpha);
    }

    /** The premultiplied {@code 0xAARRGGBB} that a fill with this colour stores. */
    public int toPixel() {
        return Fixed.pixel(this);
    }
}
