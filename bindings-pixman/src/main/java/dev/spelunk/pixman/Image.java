package dev.spelunk.pixman;

import static dev.spelunk.pixman.raw.LibPixman.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.Handle;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.pixman.internal.Library;
import dev.spelunk.pixman.raw.LibPixman;
import dev.spelunk.pixman.raw.pixman_color;
import dev.spelunk.pixman.raw.pixman_gradient_stop;
import dev.spelunk.pixman.raw.pixman_point_fixed;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.IntUnaryOperator;

/** Pixels, or a gradient, owned by pixman. One thread at a time uses it; a forgotten one is reclaimed. */
public final class Image implements AutoCloseable {
    private static final int MAX_SIDE = Short.MAX_VALUE - 1;

    private final Handle handle;
    private final int width;
    private final int height;

    private Image(String call, MemorySegment pointer) {
        if (pointer.address() == 0) {
            throw new ErrnoException(call, "", LibC.ENOMEM());
        }
        handle = Handle.own("the image", pointer, LibPixman::pixman_image_unref);
        width = pixman_image_get_width(pointer);
        height = pixman_image_get_height(pointer);
    }

    /** A transparent image. */
    public static Image create(PixelFormat format, int width, int height) {
        if (width < 1 || height < 1 || width > MAX_SIDE || height > MAX_SIDE) {
            throw new IllegalArgumentException("a side has 1 to " + MAX_SIDE + " pixels, not " + width + "x" + height);
        }
        Library.load();
        return new Image(
                "pixman_image_create_bits",
                pixman_image_create_bits(format.code.getAsInt(), width, height, MemorySegment.NULL, 0));
    }

    /** A gradient around a centre, from an angle in degrees, through evenly spaced straight-alpha ARGB colours. */
    public static Image conicalGradient(short x, short y, double degrees, int... colors) {
        if (colors.length == 0) {
            throw new IllegalArgumentException("a gradient needs a colour");
        }
        Library.load();
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment centre = pixman_point_fixed.allocate(arena);
            pixman_point_fixed.x(centre, x * pixman_fixed_1());
            pixman_point_fixed.y(centre, y * pixman_fixed_1());
            MemorySegment stops = pixman_gradient_stop.allocateArray(colors.length, arena);
            for (int i = 0; i < colors.length; i++) {
                MemorySegment stop = pixman_gradient_stop.asSlice(stops, i);
                pixman_gradient_stop.x(stop, (int) ((i + 1L) * pixman_fixed_1() / colors.length));
                MemorySegment color = pixman_gradient_stop.color(stop);
                pixman_color.alpha(color, (short) ((colors[i] >>> 24) * 0x101));
                pixman_color.red(color, (short) ((colors[i] >> 16 & 0xff) * 0x101));
                pixman_color.green(color, (short) ((colors[i] >> 8 & 0xff) * 0x101));
                pixman_color.blue(color, (short) ((colors[i] & 0xff) * 0x101));
            }
            MemorySegment image = pixman_image_create_conical_gradient(
                    centre, (int) (degrees % 360 * pixman_fixed_1()), stops, colors.length);
            Image gradient = new Image("pixman_image_create_conical_gradient", image);
            pixman_image_set_repeat(image, PIXMAN_REPEAT_NORMAL());
            return gradient;
        }
    }

    /** Draws {@code source} onto all of this image. */
    public void composite(Operator operator, Image source) {
        composite(operator, source, 0, 0, width, height);
    }

    /** Draws {@code source}, from its origin, onto a rectangle of this image. */
    public void composite(Operator operator, Image source, int x, int y, int w, int h) {
        handle.run(to -> source.handle.run(from -> {
            pixels(to);
            pixman_image_composite32(operator.code.getAsInt(), from, MemorySegment.NULL, to, 0, 0, 0, 0, x, y, w, h);
        }));
    }

    /** The pixel as stored: premultiplied ARGB. */
    public int pixel(int x, int y) {
        return handle.use(image -> pixels(image)
                .getAtIndex(C_INT, (long) Objects.checkIndex(y, height) * width + Objects.checkIndex(x, width)));
    }

    /** Replaces each pixel with what {@code mapper} makes of it. */
    public void mapPixels(IntUnaryOperator mapper) {
        handle.run(image -> {
            MemorySegment pixels = pixels(image);
            for (long i = 0; i < (long) width * height; i++) {
                pixels.setAtIndex(C_INT, i, mapper.applyAsInt(pixels.getAtIndex(C_INT, i)));
            }
        });
    }

    /** Saves the image as a PNG. */
    public void save(Path file) {
        Png.save(handle.use(image -> pixels(image).toArray(C_INT)), width, height, file);
    }

    private MemorySegment pixels(MemorySegment image) {
        if (width == 0) {
            throw new IllegalArgumentException("a gradient has no pixels of its own");
        }
        return pixman_image_get_data(image).asSlice(0, (long) pixman_image_get_stride(image) * height);
    }

    /** The {@code pixman_image_t *}, for the raw layer. It is valid until this is closed. */
    public MemorySegment handle() {
        return handle.pointer();
    }

    @Override
    public void close() {
        handle.close();
    }
}
