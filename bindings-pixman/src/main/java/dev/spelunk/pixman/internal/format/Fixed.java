package dev.spelunk.pixman.internal.format;

import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.raw.pixman_color;
import dev.spelunk.pixman.raw.pixman_point_fixed;
import java.lang.foreign.MemorySegment;

/** Turns our doubles into pixman's 16.16 numbers and 16-bit channels. */
public final class Fixed {
    public static final int ONE = 1 << 16;

    private Fixed() {}

    public static int of(double value, String what) {
        double scaled = Math.rint(value * ONE);
        if (!(Math.abs(scaled) <= Integer.MAX_VALUE)) {
            throw new IllegalArgumentException(
                    what + " is " + value + ", outside pixman's 16.16 fixed-point range of ±32767");
        }
        return (int) scaled;
    }

    public static MemorySegment point(MemorySegment struct, double x, double y) {
        pixman_point_fixed.x(struct, of(x, "a point's x"));
        pixman_point_fixed.y(struct, of(y, "a point's y"));
        return struct;
    }

    /** Fills a {@code pixman_color_t}, with the colours multiplied by {@code factor}. */
    public static MemorySegment color(MemorySegment struct, Color color, double factor) {
        pixman_color.red(struct, (short) channel(color.red() * factor));
        pixman_color.green(struct, (short) channel(color.green() * factor));
        pixman_color.blue(struct, (short) channel(color.blue() * factor));
        pixman_color.alpha(struct, (short) channel(color.alpha()));
        return struct;
    }

    public static int pixel(Color color) {
        double alpha = color.alpha();
        return channel(alpha) >> 8 << 24
                | channel(color.red() * alpha) >> 8 << 16
                | channel(color.green() * alpha) >> 8 << 8
                | channel(color.blue() * alpha) >> 8;
    }

    private static int channel(double value) {
        return Math.min((int) (value * ONE), ONE - 1);
    }
}
