package dev.spelunk.screen.internal.picture;

import dev.spelunk.pixman.PixelFormat;
import java.lang.foreign.MemorySegment;

/** Memory that a display scans out. It is only ever written, since reading a card's memory is slow. */
public record Buffer(MemorySegment memory, PixelFormat format, int width, int height, int stride) {
    int pixelBytes() {
        return format.bitsPerPixel() / Byte.SIZE;
    }

    public void clear() {
        for (long y = 0; y < height; y++) {
            memory.asSlice(y * stride, (long) width * pixelBytes()).fill((byte) 0);
        }
    }
}
