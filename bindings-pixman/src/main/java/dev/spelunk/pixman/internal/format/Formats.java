package dev.spelunk.pixman.internal.format;

import static dev.spelunk.pixman.raw.LibPixman.*;

import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.internal.Library;
import java.util.stream.IntStream;

/** What a format's code says about it, and how much memory an image of it needs. The shifts restate pixman's macros. */
public final class Formats {
    private Formats() {}

    public static int bits(PixelFormat format) {
        Library.load();
        return field(format, 24, 8);
    }

    private static int field(PixelFormat format, int offset, int width) {
        int code = Codes.of(format);
        return (code >>> offset & ((1 << width) - 1)) << (code >> 22 & 3);
    }

    private static int type(PixelFormat format) {
        return Codes.of(format) >> 16 & 0x3f;
    }

    public static boolean isAlphaOnly(PixelFormat format) {
        return type(format) == PIXMAN_TYPE_A();
    }

    static boolean isGrey(PixelFormat format) {
        return type(format) == PIXMAN_TYPE_GRAY();
    }

    public static boolean isIndexed(PixelFormat format) {
        return isGrey(format) || type(format) == PIXMAN_TYPE_COLOR();
    }

    public static boolean isVideo(PixelFormat format) {
        return format == PixelFormat.YUY2 || format == PixelFormat.YV12;
    }

    /** Whether 8 bits a channel would lose something. */
    public static boolean isWide(PixelFormat format) {
        return field(format, 8, 4) > 8 || format == PixelFormat.A8R8G8B8_SRGB;
    }

    /** A palette may have alpha. */
    public static boolean hasAlpha(PixelFormat format) {
        return field(format, 12, 4) > 0 || isIndexed(format);
    }

    /** Whether a channel has fewer than 8 bits. */
    public static boolean hasFewBits(PixelFormat format) {
        return IntStream.of(0, 4, 8, 12).map(offset -> field(format, offset, 4)).anyMatch(bits -> bits > 0 && bits < 8);
    }

    public static boolean hasUnusedBits(PixelFormat format) {
        return !isIndexed(format)
                && field(format, 12, 4) + field(format, 8, 4) + field(format, 4, 4) + field(format, 0, 4)
                        < bits(format);
    }

    /** The least stride: rows are whole 32-bit words, which pixman may read and write whole. */
    public static int rowBytes(PixelFormat format, int width) {
        return Math.ceilDiv(width * (format == PixelFormat.YV12 ? 8 : bits(format)), 32) * 4;
    }

    /** Checks a size and stride, and returns the bytes that pixman may touch. */
    public static long bytes(PixelFormat format, int width, int height, int stride) {
        int multiple = format == PixelFormat.RGBA_FLOAT ? 16 : format == PixelFormat.YV12 ? 8 : 4;
        int row = rowBytes(format, width);
        if (stride < row || stride % multiple != 0) {
            throw new IllegalArgumentException("the stride for " + width + " pixels of " + format + " must be at least "
                    + row + " bytes and a multiple of " + multiple + ", not " + stride);
        }
        if (format == PixelFormat.YV12 && height % 2 != 0) {
            throw new IllegalArgumentException("the height of a YV12 image must be even, not " + height);
        }
        long bytes = format == PixelFormat.YV12 ? (long) stride * height * 3 / 2 : (long) stride * (height - 1) + row;
        if (bytes > Integer.MAX_VALUE) {
            throw new IllegalArgumentException(
                    "a size of " + width + "x" + height + " takes " + bytes + " bytes, over the limit of 2 GiB");
        }
        return bytes;
    }

    public static void requireSize(long width, long height) {
        if (width < 1 || height < 1 || width > Image.MAX_SIDE || height > Image.MAX_SIDE) {
            throw new IllegalArgumentException(
                    "a size has 1 to " + Image.MAX_SIDE + " pixels on each side, not " + width + "x" + height);
        }
    }
}
