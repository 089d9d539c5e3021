package dev.spelunk.pixman.internal.sample;

import static java.lang.foreign.ValueLayout.JAVA_FLOAT;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.internal.surface.Raster;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/**
 * A row of premultiplied sums, from 0 to 255, with an array for each channel so that the JIT can vectorize. It reads and
 * writes {@code A8R8G8B8} and {@code RGBA_FLOAT}, and reads {@code X8R8G8B8}.
 */
public final class Line {
    static final float FULL = 255;

    final float[] alpha;
    final float[] red;
    final float[] green;
    final float[] blue;
    private final int[] packed;

    public Line(int length) {
        alpha = new float[length];
        red = new float[length];
        green = new float[length];
        blue = new float[length];
        packed = new int[length];
    }

    /** Whether it can read such pixels. */
    public static boolean reads(PixelFormat format) {
        return format == PixelFormat.A8R8G8B8 || format == PixelFormat.X8R8G8B8 || format == PixelFormat.RGBA_FLOAT;
    }

    /** One channel of one pixel, counted from blue to alpha. */
    static float channel(Raster raster, int x, int y, int channel) {
        if (raster.format() == PixelFormat.RGBA_FLOAT) {
            return FULL * raster.memory().get(JAVA_FLOAT, floatOffset(raster, x, y, channel == 3 ? 3 : 2 - channel));
        }
        return (raster.memory().get(JAVA_INT, raster.offset(x, y)) | opacity(raster)) >> 8 * channel & 0xff;
    }

    private static long floatOffset(Raster raster, int x, int y, int place) {
        return (long) y * raster.stride() + (4L * x + place) * Float.BYTES;
    }

    private static int opacity(Raster raster) {
        return raster.format() == PixelFormat.X8R8G8B8 ? 0xff000000 : 0;
    }

    void clear() {
        for (float[] channel : new float[][] {alpha, red, green, blue}) {
            Arrays.fill(channel, 0);
        }
    }

    void set(int x, float a, float r, float g, float b) {
        alpha[x] = a;
        red[x] = r;
        green[x] = g;
        blue[x] = b;
    }

    public void set(int x, int pixel) {
        set(x, pixel >>> 24, pixel >> 16 & 0xff, pixel >> 8 & 0xff, pixel & 0xff);
    }

    /** Adds a share of the raster's row, from the column {@code left} on. */
    void add(Raster raster, int left, int y, float weight) {
        if (raster.format() == PixelFormat.RGBA_FLOAT) {
            for (int x = 0; x < packed.length; x++) {
                alpha[x] += weight * channel(raster, left + x, y, 3);
                red[x] += weight * channel(raster, left + x, y, 2);
                green[x] += weight * channel(raster, left + x, y, 1);
                blue[x] += weight * channel(raster, left + x, y, 0);
            }
            return;
        }
        MemorySegment.copy(raster.memory(), JAVA_INT, raster.offset(left, y), packed, 0, packed.length);
        add(alpha, packed, opacity(raster), 24, weight);
        add(red, packed, 0, 16, weight);
        add(green, packed, 0, 8, weight);
        add(blue, packed, 0, 0, weight);
    }

    /** Adds a share of another line. */
    void add(Line other, float weight) {
        for (int x = 0; x < alpha.length; x++) {
            alpha[x] += weight * other.alpha[x];
            red[x] += weight * other.red[x];
            green[x] += weight * other.green[x];
            blue[x] += weight * other.blue[x];
        }
    }

    private static void add(float[] sums, int[] pixels, int setBits, int shift, float weight) {
        for (int x = 0; x < sums.length; x++) {
            sums[x] += weight * ((pixels[x] | setBits) >> shift & 0xff);
        }
    }

    public void store(Raster target, int y) {
        if (target.format() == PixelFormat.RGBA_FLOAT) {
            float[][] channels = {red, green, blue, alpha};
            for (int i = 0; i < 4 * packed.length; i++) {
                float value = Math.clamp(channels[i % 4][i / 4] / FULL, 0, 1);
                target.memory().set(JAVA_FLOAT, floatOffset(target, i / 4, y, i % 4), value);
            }
            return;
        }
        for (int x = 0; x < packed.length; x++) {
            packed[x] = toByte(alpha[x]) << 24 | toByte(red[x]) << 16 | toByte(green[x]) << 8 | toByte(blue[x]);
        }
        target.write(0, y, packed);
    }

    private static int toByte(float sum) {
        return Math.max(0, Math.min(0xff, (int) (sum + 0.5f)));
    }
}
