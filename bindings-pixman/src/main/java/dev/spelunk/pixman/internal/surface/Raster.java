package dev.spelunk.pixman.internal.surface;

import static dev.spelunk.pixman.raw.LibPixman.*;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.system.Machine;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.internal.format.Argb;
import dev.spelunk.pixman.internal.format.Codes;
import dev.spelunk.pixman.internal.format.Formats;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import org.jspecify.annotations.Nullable;

/**
 * The memory of an image with pixels. Whoever uses it holds the image's lock or a reference to it.
 *
 * @param borrowed whether the memory is a caller's, whose arena may be closed at any time
 * @param palette a {@code pixman_indexed_t}, for an indexed format
 */
public record Raster(
        PixelFormat format,
        Box bounds,
        int stride,
        MemorySegment memory,
        boolean borrowed,
        @Nullable MemorySegment palette) {
    private static final CFunction PROBE = CFunction.systemCall(
            "rt_sigprocmask", LibC.SYS_rt_sigprocmask(), LibC.C_LONG, LibC.C_LONG, LibC.C_LONG, LibC.C_LONG);

    /** Whether the stored words are what the pixel methods deal in. */
    public boolean isArgb() {
        return format == PixelFormat.A8R8G8B8 || format == PixelFormat.A8R8G8B8_SRGB;
    }

    /** Whether {@link #fill} can write it. */
    public boolean isPlain() {
        return format == PixelFormat.A8R8G8B8 || format == PixelFormat.X8R8G8B8 || format == PixelFormat.R5G6B5;
    }

    /** Stores a pixel throughout a box that lies inside. */
    public void fill(Box box, int pixel) {
        int size = format == PixelFormat.R5G6B5 ? Short.BYTES : Integer.BYTES;
        int word = size == Integer.BYTES ? pixel : Argb.toRgb565(pixel) * 0x10001;
        long pattern = Integer.toUnsignedLong(word) * 0x1_0000_0001L;
        int length = box.width() * size;
        long start = (long) box.y() * stride + (long) box.x() * size;
        for (int row = 0; row < box.height(); row++, start += stride) {
            int at = 0;
            for (; at + Long.BYTES <= length; at += Long.BYTES) {
                memory.set(ValueLayout.JAVA_LONG_UNALIGNED, start + at, pattern);
            }
            for (; at < length; at += Short.BYTES) {
                memory.set(ValueLayout.JAVA_SHORT, start + at, (short) (word >> 8 * (at % Integer.BYTES)));
            }
        }
    }

    public long offset(int x, int y) {
        return (long) y * stride + (long) x * Integer.BYTES;
    }

    public void requireReadable() {
        if (!memory.scope().isAlive()) {
            throw new IllegalStateException("the arena of the image's memory is closed");
        }
        if (!memory.isAccessibleBy(Thread.currentThread())) {
            throw new WrongThreadException("the image's memory is in an arena that is confined to another thread");
        }
    }

    /**
     * Touching a mapping past the end of its file raises SIGBUS, which the JVM survives in Java but not in C. A file is
     * cut from its end, so the kernel is made to read the last page, and answers with an error instead. Any kernel
     * reads a signal mask before it refuses the operation -1, which changes nothing.
     */
    public void requireWhole() {
        requireReadable();
        if (borrowed) {
            long lastPage = (memory.address() + memory.byteSize() - 1) & -Machine.pageSize();
            if (PROBE.attempt(-1L, lastPage, 0L, (long) Long.BYTES) == -LibC.EFAULT()) {
                throw new IllegalStateException("the image's memory maps a file that has been cut short");
            }
        }
    }

    public void requireWritable() {
        requireReadable();
        if (memory.isReadOnly() || Formats.isVideo(format)) {
            throw new IllegalArgumentException(
                    "cannot draw on an image " + (memory.isReadOnly() ? "in read-only memory" : "of " + format));
        }
    }

    public boolean overlaps(Raster other) {
        return memory.address() < other.memory.address() + other.memory.byteSize()
                && other.memory.address() < memory.address() + memory.byteSize();
    }

    public void read(int x, int y, int[] pixels) {
        if (isArgb()) {
            MemorySegment.copy(memory, C_INT, offset(x, y), pixels, 0, pixels.length);
        } else if (isPlain() && !borrowed) {
            for (int i = 0; i < pixels.length; i++) {
                pixels[i] = format == PixelFormat.R5G6B5
                        ? Argb.fromRgb565(
                                memory.get(ValueLayout.JAVA_SHORT, (long) y * stride + (long) (x + i) * Short.BYTES))
                        : 0xff000000 | memory.get(C_INT, offset(x + i, y));
            }
        } else {
            convert(x, y, pixels, false);
        }
    }

    public void write(int x, int y, int[] pixels) {
        if (isArgb()) {
            MemorySegment.copy(pixels, 0, memory, C_INT, offset(x, y), pixels.length);
        } else {
            convert(x, y, pixels, true);
        }
    }

    /** Lets pixman convert, through a second image of the same memory that has none of the first one's settings. */
    private void convert(int x, int y, int[] pixels, boolean store) {
        requireWhole();
        int count = pixels.length;
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment buffer = arena.allocateFrom(C_INT, pixels);
            MemorySegment row = Natives.temporary(
                    arena, pixman_image_create_bits(PIXMAN_a8r8g8b8(), count, 1, buffer, count * Integer.BYTES));
            MemorySegment plain = Natives.temporary(arena, newImage());
            MemorySegment[] held = {memory, palette == null ? MemorySegment.NULL : palette};
            if (store) {
                Natives.composite(
                        PIXMAN_OP_SRC(),
                        row,
                        MemorySegment.NULL,
                        plain,
                        new int[] {-x, -y, 0, 0},
                        new Box(x, y, count, 1),
                        held);
            } else {
                Natives.composite(
                        PIXMAN_OP_SRC(),
                        plain,
                        MemorySegment.NULL,
                        row,
                        new int[] {x, y, 0, 0},
                        new Box(0, 0, count, 1),
                        held);
                MemorySegment.copy(buffer, C_INT, 0, pixels, 0, count);
            }
        }
    }

    /** A new pixman image of this memory. */
    MemorySegment newImage() {
        MemorySegment image = Natives.made(
                pixman_image_create_bits(Codes.of(format), bounds.width(), bounds.height(), memory, stride));
        if (palette != null) {
            pixman_image_set_indexed(image, palette);
        }
        return image;
    }
}
