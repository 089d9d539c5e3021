package dev.spelunk.pixman.internal.surface;

import static dev.spelunk.pixman.raw.LibPixman.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.system.Machine;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.Dither;
import dev.spelunk.pixman.Gradient;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.Region;
import dev.spelunk.pixman.Repeat;
import dev.spelunk.pixman.Transform;
import dev.spelunk.pixman.internal.Library;
import dev.spelunk.pixman.internal.format.Codes;
import dev.spelunk.pixman.internal.format.Fixed;
import dev.spelunk.pixman.internal.format.Formats;
import dev.spelunk.pixman.internal.format.Palettes;
import dev.spelunk.pixman.raw.pixman_color;
import dev.spelunk.pixman.raw.pixman_transform;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A {@code pixman_image_t} and what we have to know of its settings. The fields change only under its lock. */
public final class Surface implements AutoCloseable {
    private static final long WORTH_HUGE_PAGES = 4 << 20;
    private static final AtomicLong MADE = new AtomicLong();

    /** Its place in the order in which several images are locked. */
    public final long rank = MADE.incrementAndGet();

    public final Handle handle;
    public final MemorySegment image;
    public final @Nullable Gradient gradient;
    public volatile @Nullable Raster raster;
    // pixman is told of it only during a composite, so that neither image's life depends on the other's.
    public volatile Job.@Nullable Input alphaMap;
    /** Null for none. An affine one is as pixman has it, rounded; pixman never sees one with perspective. */
    @Nullable
    public Transform transform;

    public Sampling sampling = Sampling.NEAREST;
    public Repeat repeat = Repeat.NONE;
    public boolean componentAlpha;
    public boolean clipped;

    /** Whether it has a dither, and a channel with fewer than 8 bits. */
    public boolean dithers;

    private Surface(MemorySegment image, @Nullable Raster raster, @Nullable Gradient gradient) {
        this(image, raster, gradient, 0);
    }

    /** {@code bytes} are those of the pixels that pixman frees with the image. */
    private Surface(MemorySegment image, @Nullable Raster raster, @Nullable Gradient gradient, long bytes) {
        this.handle = Handle.own("the image", image, pointer -> {
            Natives.unref(pointer);
            PixelMemory.freed(bytes);
        });
        PixelMemory.allocated(bytes);
        this.image = image;
        this.raster = raster;
        this.gradient = gradient;
    }

    public static Surface create(PixelFormat format, int width, int height) {
        Formats.requireSize(width, height);
        if (Formats.isVideo(requireNonNull(format))) {
            throw new IllegalArgumentException(
                    "pixman cannot draw on " + format + "; wrap memory that holds such a picture instead");
        }
        int stride = Formats.rowBytes(format, width);
        long bytes = Formats.bytes(format, width, height, stride);
        PixelMemory.makeRoom(bytes);
        MemorySegment image =
                Natives.made(pixman_image_create_bits(Codes.of(format), width, height, MemorySegment.NULL, stride));
        MemorySegment palette = Formats.isIndexed(format) ? Palettes.usual(format) : null;
        if (palette != null) {
            pixman_image_set_indexed(image, palette);
        }
        MemorySegment memory = pixman_image_get_data(image).reinterpret(bytes);
        if (bytes >= WORTH_HUGE_PAGES) {
            // Touching fresh memory a small page at a time takes longer than filling it. A refusal costs only that.
            long skipped = -memory.address() & (Machine.pageSize() - 1);
            LibC.madvise(memory.asSlice(skipped), bytes - skipped, LibC.MADV_HUGEPAGE());
        }
        return new Surface(
                image,
                new Raster(
                        format, new Box(0, 0, width, height), pixman_image_get_stride(image), memory, false, palette),
                null,
                bytes);
    }

    public static Surface wrap(PixelFormat format, int width, int height, MemorySegment memory, int stride) {
        Library.load();
        Formats.requireSize(width, height);
        long bytes = Formats.bytes(format, width, height, stride);
        if (!memory.isNative() || memory.address() == 0 || memory.address() % Integer.BYTES != 0) {
            throw new IllegalArgumentException(
                    "an image's memory must be native, not an array, and aligned to 4 bytes");
        }
        if (memory.byteSize() < bytes) {
            throw new IllegalArgumentException(
                    "the buffer has " + memory.byteSize() + " bytes, and the image needs " + bytes);
        }
        MemorySegment palette = Formats.isIndexed(format) ? Palettes.usual(format) : null;
        Raster raster =
                new Raster(format, new Box(0, 0, width, height), stride, memory.asSlice(0, bytes), true, palette);
        raster.requireReadable();
        return new Surface(raster.newImage(), raster, null);
    }

    public static Surface solid(Color color) {
        Library.load();
        try (Arena arena = Arena.ofConfined()) {
            return new Surface(
                    Natives.made(pixman_image_create_solid_fill(
                            Fixed.color(pixman_color.allocate(arena), color, color.alpha()))),
                    null,
                    null);
        }
    }

    public static Surface gradient(Gradient gradient) {
        Library.load();
        return new Surface(Natives.made(Gradients.create(gradient)), null, gradient);
    }

    /** The same pixels and alpha map. The caller holds this one's lock until it has closed that. */
    public Surface withoutSettings() {
        Surface bare = new Surface(raster().newImage(), raster(), null);
        bare.alphaMap = alphaMap;
        return bare;
    }

    /** Whether its format is plain, and it has neither a dither nor an alpha map. It may have a clip. */
    public boolean storesPlainly() {
        return raster().isPlain() && !dithers && alphaMap == null;
    }

    public boolean isSolid() {
        return raster == null && gradient == null;
    }

    public Raster raster() {
        Raster pixels = raster;
        handle.requireOpen();
        if (pixels == null) {
            throw new IllegalArgumentException((gradient == null ? "a solid colour" : "a gradient")
                    + " has no pixels of its own: it can be a source or a mask, but not a destination");
        }
        return pixels;
    }

    public void setTransform(Transform wanted) {
        Transform affine = wanted.isAffine() ? wanted : Transform.IDENTITY;
        double[] entries = {
            affine.xx(), affine.xy(), affine.x0(), affine.yx(), affine.yy(), affine.y0(), 0, 0, affine.w0()
        };
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment matrix = pixman_transform.allocate(arena);
            for (int i = 0; i < entries.length; i++) {
                // With a w other than 1 pixman would take its perspective route, which mishandles negative numbers.
                int fixed = Fixed.of(entries[i] / affine.w0(), "a transform's entry");
                pixman_transform.matrix(matrix, i / 3, i % 3, fixed);
                entries[i] = (double) fixed / Fixed.ONE;
            }
            boolean identity = Arrays.equals(entries, new double[] {1, 0, 0, 0, 1, 0, 0, 0, 1});
            Transform rounded =
                    new Transform(entries[0], entries[1], entries[2], entries[3], entries[4], entries[5], 0, 0, 1);
            handle.run(_ -> {
                if (!isSolid()) {
                    Natives.succeeded(pixman_image_set_transform(image, matrix));
                    transform = !wanted.isAffine() ? wanted : identity ? null : rounded;
                }
            });
        }
    }

    public void setSampling(Sampling wanted) {
        handle.run(_ -> {
            wanted.applyTo(image);
            sampling = wanted;
        });
    }

    public void setRepeat(Repeat wanted) {
        handle.run(_ -> {
            pixman_image_set_repeat(image, Codes.of(wanted));
            repeat = wanted;
        });
    }

    public void setComponentAlpha(boolean perChannel) {
        handle.run(_ -> {
            pixman_image_set_component_alpha(image, perChannel ? 1 : 0);
            componentAlpha = perChannel;
        });
    }

    public void setClip(@Nullable Region clip) {
        Box bounds = raster().bounds();
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment region = clip == null
                    ? MemorySegment.NULL
                    : Regions.toNative(arena, clip.boxes().map(bounds::intersect), 0, 0);
            handle.run(_ -> {
                Natives.succeeded(pixman_image_set_clip_region32(image, region));
                clipped = clip != null;
            });
        }
    }

    public void setDither(Dither dither, int offsetX, int offsetY) {
        PixelFormat format = raster().format();
        handle.run(_ -> {
            pixman_image_set_dither(image, Codes.of(dither));
            dithers = dither != Dither.NONE && Formats.hasFewBits(format);
            // Both patterns repeat within 64 pixels.
            pixman_image_set_dither_offset(image, Math.floorMod(offsetX, 64), Math.floorMod(offsetY, 64));
        });
    }

    public void setAlphaMap(Job.@Nullable Input map) {
        raster();
        if (map != null) {
            map.surface().raster();
            if (map.surface().equals(this) || map.surface().alphaMap != null) {
                throw new IllegalArgumentException("an alpha map cannot have an alpha map of its own");
            }
            if (map.x() != (short) map.x() || map.y() != (short) map.y()) {
                throw new IllegalArgumentException(
                        "an alpha map's origin must be within ±32767, not " + map.x() + ", " + map.y());
            }
        }
        handle.run(_ -> alphaMap = map);
    }

    public void setPalette(int[] pixels) {
        Raster old = raster();
        MemorySegment palette = Palettes.of(old.format(), pixels);
        handle.run(_ -> {
            pixman_image_set_indexed(image, palette);
            raster = new Raster(old.format(), old.bounds(), old.stride(), old.memory(), old.borrowed(), palette);
        });
    }

    public MemorySegment pointer() {
        return handle.pointer();
    }

    @Override
    public void close() {
        handle.close();
    }

    @Override
    public String toString() {
        Raster pixels = raster;
        if (pixels == null) {
            return gradient == null ? "a solid colour" : "a gradient";
        }
        return "a " + pixels.bounds().width() + "x" + pixels.bounds().height() + " image in " + pixels.format();
    }
}
