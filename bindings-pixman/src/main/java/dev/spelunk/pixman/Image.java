package dev.spelunk.pixman;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.IntSeq;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.pixman.internal.draw.Compositor;
import dev.spelunk.pixman.internal.draw.Fills;
import dev.spelunk.pixman.internal.draw.Resampler;
import dev.spelunk.pixman.internal.draw.Shapes;
import dev.spelunk.pixman.internal.files.ImageFiles;
import dev.spelunk.pixman.internal.files.Loading;
import dev.spelunk.pixman.internal.format.Formats;
import dev.spelunk.pixman.internal.rows.Pixels;
import dev.spelunk.pixman.internal.surface.Job;
import dev.spelunk.pixman.internal.surface.Surface;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntBinaryOperator;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Pixels, a solid colour or a gradient, owned by pixman. Any image can be a source or a mask; one with pixels can be a
 * destination too.
 *
 * <p>The caller closes each image that it makes; a forgotten one is reclaimed. Any thread may use an image: a composite
 * waits for others that use the same images, and a close lets a call under way finish. After the close, every use throws
 * {@code IllegalStateException}. A bad argument throws {@code IllegalArgumentException}, with nothing drawn.
 *
 * <p>The methods that read and write pixels use premultiplied {@code 0xAARRGGBB}: as stored for
 * {@link PixelFormat#A8R8G8B8} and its sRGB form, and converted for other formats. They ignore the settings.
 */
public final class Image implements AutoCloseable {
    /** The most pixels in a row or a column. Beyond it pixman would draw nothing. */
    public static final int MAX_SIDE = Short.MAX_VALUE - 1;

    /** The most pixels in a file that {@link #load} reads. */
    public static final int MAX_LOADED_PIXELS = 100_000_000;

    final Surface surface;

    private Image(Surface surface) {
        this.surface = surface;
    }

    // Making

    /** An image of zeros, which is transparent or black. It may take up to 2 GiB. */
    public static Image create(PixelFormat format, int width, int height) {
        return new Image(Surface.create(format, width, height));
    }

    /**
     * An image in the caller's native memory, without a copy. The caller keeps the memory: once its arena is closed the
     * image throws, and during a composite the arena cannot be closed. Read-only memory makes a source only. If it
     * maps a file, that must not shrink during a call; once it has, drawing throws.
     *
     * @param stride the bytes from one row to the next, a multiple of 4
     */
    public static Image wrap(PixelFormat format, int width, int height, MemorySegment memory, int stride) {
        return new Image(Surface.wrap(format, width, height, memory, stride));
    }

    /** One colour, without end. */
    public static Image solid(Color color) {
        return new Image(Surface.solid(color));
    }

    /** A gradient, without end. Beyond its stops it is transparent, unless it is set to {@linkplain #setRepeat repeat}. */
    public static Image gradient(Gradient gradient) {
        return new Image(Surface.gradient(gradient));
    }

    /**
     * Reads a file, whatever its name, into {@link PixelFormat#A8R8G8B8}, turned upright as its EXIF data says. It is a PNG
     * or a PPM; or, with the module {@code java.desktop}, a JPEG or whatever else ImageIO reads. WebP and some kinds of TIFF
     * need TwelveMonkeys' plug-ins for ImageIO, which the error names. Of several frames or pages, it reads the first.
     *
     * @throws IllegalArgumentException if it is malformed, or claims more than {@link #MAX_LOADED_PIXELS}
     * @throws dev.spelunk.libc.ErrnoException if it cannot be read
     */
    public static Image load(Path file) {
        return ImageFiles.load(file, new Loading(Image::filled, null));
    }

    /** Reads as {@link #load(Path)} does, and leaves the stream open, just after the image. A buffered one is quicker. */
    public static Image load(InputStream in) {
        return ImageFiles.load(in, "the stream", new Loading(Image::filled, null));
    }

    /** Reads as {@link #load(Path)} does and resizes as {@link #resizeToFit} does, but holds the whole picture only once. */
    public static Image loadToFit(Path file, int width, int height) {
        return ImageFiles.load(file, fitting(width, height));
    }

    /** Reads as {@link #loadToFit(Path, int, int)} does, and leaves the stream open, just after the image. */
    public static Image loadToFit(InputStream in, int width, int height) {
        return ImageFiles.load(in, "the stream", fitting(width, height));
    }

    private static Loading fitting(int width, int height) {
        Formats.requireSize(width, height);
        return new Loading(Image::filled, new Box(0, 0, width, height));
    }

    /** A new image, which is closed again if filling it fails. */
    static Image filled(int width, int height, Consumer<Image> fill) {
        return Opening.setUp(create(PixelFormat.A8R8G8B8, width, height), fill);
    }

    /**
     * A new image of this size, which the caller closes. It ignores the settings, but for an alpha map, and shares the
     * work with the common fork-join pool. The format is this
     * one's if that is {@code A8}, or is RGB with at least 16 bits; otherwise it is {@link PixelFormat#A8R8G8B8}.
     */
    public Image resize(int width, int height) {
        return new Image(Resampler.resize(surface, width, height, 0, 0));
    }

    /** As {@link #resize}, to the largest size with these proportions that fits into a box. */
    public Image resizeToFit(int width, int height) {
        Formats.requireSize(width, height);
        Box size = Loading.fit(width(), height(), width, height);
        return resize(size.width(), size.height());
    }

    /** As {@link #resize}, but it keeps the proportions, by cutting the same off two opposite sides. */
    public Image resizeToFill(int width, int height) {
        Formats.requireSize(width, height);
        double scale = Math.max((double) width / width(), (double) height / height());
        return new Image(Resampler.resize(
                surface, width, height, (width() - width / scale) / 2, (height() - height / scale) / 2));
    }

    /** The width in pixels. A solid or a gradient has none, and throws. */
    public int width() {
        return bounds().width();
    }

    /** The height in pixels. A solid or a gradient has none, and throws. */
    public int height() {
        return bounds().height();
    }

    /** The box of all its pixels. */
    public Box bounds() {
        return surface.raster().bounds();
    }

    /** How its pixels are stored. */
    public PixelFormat format() {
        return surface.raster().format();
    }

    // Settings. Each returns this image.

    /**
     * Sets how it is read as a source or mask. The transform goes from the destination to this image, so scaling by 2
     * halves the picture; {@linkplain Transform#invert invert} one that goes the other way.
     */
    public Image setTransform(Transform transform) {
        surface.setTransform(transform);
        return this;
    }

    /** Sets how its pixels are sampled as a source or mask. */
    public Image setFilter(PixelFilter filter) {
        surface.setSampling(filter.sampling);
        return this;
    }

    /** Sets what it shows beyond its edges as a source or mask. */
    public Image setRepeat(Repeat repeat) {
        surface.setRepeat(repeat);
        return this;
    }

    /** Sets whether, as a mask, each of its channels masks the same channel of the source, as subpixel text needs. */
    public Image setComponentAlpha(boolean perChannel) {
        surface.setComponentAlpha(perChannel);
        return this;
    }

    /** Limits drawing on it to a region; null lifts the limit. */
    public Image setClip(@Nullable Region clip) {
        surface.setClip(clip);
        return this;
    }

    /** Sets how it dithers as a destination, with the pattern shifted by an offset. */
    public Image setDither(Dither dither, int offsetX, int offsetY) {
        surface.setDither(dither, offsetX, offsetY);
        return this;
    }

    /**
     * Keeps its alpha in another image, whose origin lies at this point; null undoes that. The caller keeps the map open
     * for as long as this image is used, and the map cannot have a map of its own.
     */
    public Image setAlphaMap(@Nullable Image map, int x, int y) {
        surface.setAlphaMap(map == null ? null : new Job.Input(map.surface, x, y));
        return this;
    }

    /** Gives an indexed format its colours, as pixels. At first it has a ramp of greys, or evenly spread colours. */
    public Image setPalette(int... pixels) {
        surface.setPalette(pixels);
        return this;
    }

    // Drawing

    /** Draws the source, from its origin, onto all of this image. */
    public void composite(Operator operator, Image source) {
        composite(operator, source, Job.EVERYWHERE);
    }

    /** Draws the source onto an area, with its origin at the area's top left. */
    public void composite(Operator operator, Image source, Box area) {
        Compositor.composite(surface, operator, source.surface, area);
    }

    /**
     * Draws a layer. Its source and mask may be this image, which is then read as it was before.
     *
     * @throws IllegalArgumentException if the coordinates to read leave ±32767, where pixman would draw nothing
     */
    public void composite(Layer layer) {
        Compositor.composite(surface, layer.job);
    }

    /** Replaces every pixel with a colour. */
    public void fill(Color color) {
        fill(Operator.SRC, color, Job.EVERYWHERE);
    }

    /** Draws a colour onto a box. */
    public void fill(Operator operator, Color color, Box box) {
        Fills.fill(surface, operator, List.of(box), _ -> color);
    }

    /** Draws a colour onto a region. */
    public void fill(Operator operator, Color color, Region region) {
        requireNonNull(color);
        Fills.fill(surface, operator, region.boxes().toList(), _ -> color);
    }

    /** Draws each colour onto the box with its index, in order. On wrapped memory that is far quicker than a call for each. */
    public void fillEach(Operator operator, List<Color> colors, List<Box> boxes) {
        if (colors.size() != boxes.size()) {
            throw new IllegalArgumentException(boxes.size() + " boxes need as many colours, not " + colors.size());
        }
        Fills.fill(surface, operator, List.copyOf(boxes), List.copyOf(colors)::get);
    }

    /**
     * Copies a box of bytes from an image of the same format, of at least 8 bits a pixel, to this point. It is clipped
     * to both images, may overlap itself, and ignores the settings.
     */
    public void blit(Image source, Box from, int x, int y) {
        Pixels.blit(source.surface, from, surface, x, y);
    }

    /**
     * Draws the source, whose origin is at this image's, through shapes with smooth edges. Their coverage adds up, so
     * shapes that share an edge leave no seam. An operator such as {@code SRC} clears what is outside them.
     */
    public void draw(Operator operator, Image source, List<? extends Shape> shapes) {
        Shapes.draw(surface, operator, source.surface, shapes);
    }

    /** Draws the source through glyphs of a cache, as {@link #draw} does through shapes. Each code must be in the cache. */
    public void drawGlyphs(Operator operator, Image source, GlyphCache cache, List<GlyphCache.Glyph> glyphs) {
        cache.store.draw(surface, operator, source.surface, glyphs);
    }

    // Pixels

    /** One pixel. A place outside the image throws {@code IndexOutOfBoundsException}. */
    public int pixel(int x, int y) {
        return Pixels.get(surface, x, y);
    }

    /** Replaces one pixel. */
    public void setPixel(int x, int y, int pixel) {
        Pixels.set(surface, x, y, pixel);
    }

    /** Replaces many pixels, each at the x and y with its index. If one lies outside, none is written. */
    public void setPixels(int[] xs, int[] ys, int[] pixels) {
        Pixels.set(surface, xs, ys, pixels);
    }

    /** A copy of one row. */
    public int[] row(int y) {
        return Pixels.read(surface, 0, y, width());
    }

    /** Replaces one row, with exactly as many pixels as it has. */
    public void setRow(int y, int[] pixels) {
        if (pixels.length != width()) {
            throw new IllegalArgumentException("a row has " + width() + " pixels, not " + pixels.length);
        }
        Pixels.write(surface, 0, y, pixels);
    }

    /** A copy of each row from the top, read when it is reached. */
    public Seq<int[]> rows() {
        return Seq.times(height(), this::row);
    }

    /** Every pixel, unboxed, by rows from the top. */
    public IntSeq pixels() {
        return IntSeq.range(0, height()).flatMap(y -> IntSeq.of(row(y)));
    }

    /** Replaces each pixel with what {@code mapper} makes of it. No lock is held meanwhile, so it may use any image. */
    public void mapPixels(IntUnaryOperator mapper) {
        Pixels.map(surface, mapper, false);
    }

    /** As {@link #mapPixels}, in bands shared with the common fork-join pool, so {@code mapper} must be safe for threads. */
    public void mapPixelsInParallel(IntUnaryOperator mapper) {
        Pixels.map(surface, mapper, true);
    }

    /** Replaces each pixel with what {@code pixelAt} gives for its x and y. */
    public void generate(IntBinaryOperator pixelAt) {
        int[] row = new int[width()];
        IntSeq.range(0, height()).forEach(y -> {
            Arrays.setAll(row, x -> pixelAt.applyAsInt(x, y));
            setRow(y, row);
        });
    }

    /**
     * Writes a file in the format of its extension: {@code png}, {@code ppm}, or with the module {@code java.desktop} also
     * {@code jpg} and whatever else ImageIO writes. A format without alpha gets the picture over black.
     *
     * @throws dev.spelunk.libc.ErrnoException if it cannot be written
     */
    public void save(Path file) {
        ImageFiles.save(this, file);
    }

    /** Writes to a stream, which stays open, in the format that has this extension, such as "png". */
    public void save(OutputStream out, String format) {
        ImageFiles.save(this, out, format);
    }

    /** The {@code pixman_image_t *}, for the raw layer. It is valid until this is closed, and has no perspective or alpha map set. */
    public MemorySegment handle() {
        return surface.pointer();
    }

    /** Frees the image, but not memory that it wraps. Closing twice does nothing. */
    @Override
    public void close() {
        surface.close();
    }

    /** Its size and format, or its kind if it has no pixels. */
    @Override
    public String toString() {
        return surface.toString();
    }
}
