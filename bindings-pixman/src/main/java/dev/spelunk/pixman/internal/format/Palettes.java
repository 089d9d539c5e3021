package dev.spelunk.pixman.internal.format;

import static dev.spelunk.pixman.raw.LibPixman.*;

import dev.spelunk.fun.IntSeq;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.raw.pixman_indexed;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Builds the {@code pixman_indexed_t} without which pixman crashes on an indexed format. The garbage collector frees them. */
public final class Palettes {
    private static final int LOOKUP_SIZE = 1 << 15;
    private static final Map<PixelFormat, MemorySegment> USUAL = new ConcurrentHashMap<>();

    private Palettes() {}

    public static MemorySegment usual(PixelFormat format) {
        int count = 1 << Formats.bits(format);
        return USUAL.computeIfAbsent(
                format,
                _ -> of(
                        format,
                        IntSeq.range(0, count)
                                .map(i -> 0xff000000 | usual(format, i, count - 1))
                                .toArray()));
    }

    private static int usual(PixelFormat format, int index, int last) {
        if (Formats.isGrey(format)) {
            return Argb.toByte(index, last) * 0x010101;
        }
        return format == PixelFormat.C8
                ? Argb.toByte(index >> 5, 7) << 16 | Argb.toByte(index >> 2 & 7, 7) << 8 | Argb.toByte(index & 3, 3)
                : Argb.toByte(index >> 3, 1) << 16 | Argb.toByte(index >> 1 & 3, 3) << 8 | Argb.toByte(index & 1, 1);
    }

    public static MemorySegment of(PixelFormat format, int[] pixels) {
        if (!Formats.isIndexed(format)) {
            throw new IllegalArgumentException(format + " has no palette");
        }
        int most = 1 << Formats.bits(format);
        if (pixels.length < 1 || pixels.length > most) {
            throw new IllegalArgumentException(
                    "a palette of " + format + " has 1 to " + most + " colours, not " + pixels.length);
        }
        boolean grey = Formats.isGrey(format);
        MemorySegment palette = pixman_indexed.allocate(Arena.ofAuto());
        pixman_indexed.color(palette, grey ? 0 : 1);
        MemorySegment.copy(pixels, 0, pixman_indexed.rgba(palette), C_INT, 0, pixels.length);
        // pixman stores a colour by looking up its 15-bit luminance, or else its top five bits of each channel.
        byte[] lookup = new byte[LOOKUP_SIZE];
        for (int key = 0; key < LOOKUP_SIZE; key++) {
            int wanted = grey
                    ? (key >> 7) * 0x010101
                    : Argb.toByte(key >> 10, 31) << 16
                            | Argb.toByte(key >> 5 & 31, 31) << 8
                            | Argb.toByte(key & 31, 31);
            lookup[key] = grey && key % 128 != 0 ? lookup[key - 1] : (byte) nearest(pixels, wanted);
        }
        pixman_indexed.ent(palette, MemorySegment.ofArray(lookup));
        return palette;
    }

    private static int nearest(int[] pixels, int wanted) {
        int best = 0;
        int least = Integer.MAX_VALUE;
        for (int i = 0; i < pixels.length; i++) {
            int distance = 0;
            for (int shift = 0; shift < 24; shift += 8) {
                int difference = (pixels[i] >> shift & 0xff) - (wanted >> shift & 0xff);
                distance += difference * difference;
            }
            if (distance < least) {
                least = distance;
                best = i;
            }
        }
        return best;
    }
}
