package dev.spelunk.pixman.internal.draw;

import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_SHORT_UNALIGNED;

import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.internal.format.Argb;
import dev.spelunk.pixman.internal.outline.Stencil;
import dev.spelunk.pixman.internal.surface.Raster;
import java.lang.foreign.MemorySegment;

/**
 * Lays an opaque colour over a {@linkplain Raster#isPlain plain} raster, and rounds as pixman does. It visits only what a
 * shape covers, where pixman would go through the whole box around an arc or a chart.
 */
final class OpaqueSpans implements Stencil.Spans {
    private static final int FULL = 0xff;
    private static final int PAIR = 0x00ff00ff;

    private final MemorySegment memory;
    private final int stride;
    private final boolean narrow;
    private final int color;

    OpaqueSpans(Raster raster, int color) {
        memory = raster.memory();
        stride = raster.stride();
        narrow = raster.format() == PixelFormat.R5G6B5;
        this.color = color;
    }

    @Override
    public void add(int x, int y, byte[] coverage, int from, int length) {
        long row = (long) y * stride;
        for (int i = 0; narrow && i < length; i++) {
            long at = row + (long) (x + i) * Short.BYTES;
            int share = coverage[from + i] & FULL;
            int pixel = share == FULL ? color : over(Argb.fromRgb565(memory.get(JAVA_SHORT_UNALIGNED, at)), share);
            memory.set(JAVA_SHORT_UNALIGNED, at, (short) Argb.toRgb565(pixel));
        }
        for (int i = 0; !narrow && i < length; i++) {
            long at = row + (long) (x + i) * Integer.BYTES;
            int share = coverage[from + i] & FULL;
            memory.set(JAVA_INT_UNALIGNED, at, share == FULL ? color : over(memory.get(JAVA_INT_UNALIGNED, at), share));
        }
    }

    private int over(int old, int share) {
        return (scale(color >>> 8, share) + scale(old >>> 8, FULL - share)) << 8
                | (scale(color, share) + scale(old, FULL - share));
    }

    /** Multiplies the first and the third byte by {@code share / 255}, to the nearest whole number. */
    private static int scale(int channels, int share) {
        int product = (channels & PAIR) * share + 0x00800080;
        return (product + (product >>> 8 & PAIR)) >>> 8 & PAIR;
    }
}
