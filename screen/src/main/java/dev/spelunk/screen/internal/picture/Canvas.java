package dev.spelunk.screen.internal.picture;

import static dev.spelunk.pixman.raw.LibPixman.*;

import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.PixelFormat;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * The frame that a program draws on. The program may close its image or change its settings, so the canvas has a
 * reference of its own to the pixels, and reads them through an image that nobody else sees.
 *
 * <p>Only Java writes to a buffer: a card that is pulled out may take its memory along, and the JVM survives that fault in
 * Java but not in C. What has to be turned or converted goes through a band of rows first, which also keeps the writes in
 * order.
 */
public final class Canvas implements AutoCloseable {
    private static final int BAND_ROWS = 64;

    private final Image frame;
    private final Box bounds;
    private final Rotation rotation;
    private final MemorySegment reference;
    private final MemorySegment pixels;
    private final int stride;
    private @Nullable Converter converter;

    private Canvas(Image frame, Rotation rotation) {
        this.frame = frame;
        this.bounds = frame.bounds();
        this.rotation = rotation;
        this.reference = pixman_image_ref(frame.handle());
        this.pixels = pixelsOf(frame);
        this.stride = pixman_image_get_stride(reference);
    }

    /** A frame that is black, but for the picture of an earlier one at its top left. */
    public static Canvas create(int width, int height, Rotation rotation, @Nullable Canvas earlier) {
        Canvas canvas = new Canvas(Image.create(PixelFormat.X8R8G8B8, width, height), rotation);
        if (earlier != null) {
            Box kept = canvas.bounds.intersect(earlier.bounds);
            for (long y = 0; y < kept.height(); y++) {
                MemorySegment.copy(
                        earlier.pixels,
                        y * earlier.stride,
                        canvas.pixels,
                        y * canvas.stride,
                        (long) kept.width() * Integer.BYTES);
            }
        }
        return canvas;
    }

    private static MemorySegment pixelsOf(Image image) {
        return pixman_image_get_data(image.handle())
                .reinterpret((long) pixman_image_get_stride(image.handle()) * image.height());
    }

    public Image frame() {
        return frame;
    }

    /** Whether the program has closed the image. */
    public boolean isSpoilt() {
        try {
            return !frame.bounds().equals(bounds);
        } catch (IllegalStateException closed) {
            return true;
        }
    }

    /** The part of the panel that shows a box of the frame. */
    public Box onPanel(Box box) {
        Box inside = box.intersect(bounds);
        return inside.isEmpty() ? inside : rotation.toPanel(inside, bounds);
    }

    /** Brings a box of the panel up to date in a buffer. */
    public void copy(Box box, Buffer to) {
        if (rotation == Rotation.NONE && to.format() == PixelFormat.X8R8G8B8) {
            copyRows(pixels, (long) box.y() * stride + (long) box.x() * Integer.BYTES, stride, box, to);
            return;
        }
        if (converter == null || converter.band.format() != to.format()) {
            closeConverter();
            converter = new Converter(to);
        }
        converter.copy(box, to);
    }

    private static void copyRows(MemorySegment from, long start, int stride, Box box, Buffer to) {
        long length = (long) box.width() * to.pixelBytes();
        long target = (long) box.y() * to.stride() + (long) box.x() * to.pixelBytes();
        for (long row = 0; row < box.height(); row++) {
            MemorySegment.copy(from, start + row * stride, to.memory(), target + row * to.stride(), length);
        }
    }

    private void closeConverter() {
        if (converter != null) {
            converter.turned.close();
            converter.band.close();
            converter = null;
        }
    }

    @Override
    public void close() {
        closeConverter();
        // This waits for another thread's call or close, so that the count of references is ours alone afterwards.
        frame.close();
        pixman_image_unref(reference);
    }

    /** It calls pixman directly, since {@code Image.composite} allocates for each band. */
    private final class Converter {
        final Image turned;
        final Image band;
        private final MemorySegment bandPixels;

        Converter(Buffer to) {
            turned = Image.wrap(PixelFormat.X8R8G8B8, bounds.width(), bounds.height(), pixels, stride)
                    .setTransform(rotation.toFrame(bounds.width(), bounds.height()));
            band = Image.create(to.format(), to.width(), BAND_ROWS);
            bandPixels = pixelsOf(band);
        }

        void copy(Box box, Buffer to) {
            MemorySegment source = turned.handle();
            MemorySegment target = band.handle();
            int bandStride = (int) (bandPixels.byteSize() / BAND_ROWS);
            for (int y = box.y(); y < box.bottom(); y += BAND_ROWS) {
                int rows = (int) Math.min(BAND_ROWS, box.bottom() - y);
                pixman_image_composite32(
                        PIXMAN_OP_SRC(), source, MemorySegment.NULL, target, box.x(), y, 0, 0, 0, 0, box.width(), rows);
                copyRows(bandPixels, 0, bandStride, new Box(box.x(), y, box.width(), rows), to);
            }
        }
    }
}
