package dev.spelunk.pixman.internal.files;

import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.OpenFlag;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.internal.format.Formats;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.zip.ZipException;

/** Picks the format of a file, and holds what the formats share. */
public final class ImageFiles {
    private static final int BUFFER = 1 << 16;

    /** Makes an image and has it filled, and closes it if that fails. */
    public interface Canvas {
        Image filled(int width, int height, Consumer<Image> fill);
    }

    /** Writes the pixels of a file into a new image. */
    interface Decoding {
        void into(Image image) throws IOException;
    }

    private ImageFiles() {}

    public static Image load(Path file, Loading loading) {
        try (Fd fd = Fd.open(file, OpenFlag.READ)) {
            return load(new BufferedInputStream(fd.asInputStream(), BUFFER), file.toString(), loading);
        }
    }

    public static Image load(InputStream source, String name, Loading loading) {
        Peeking in = new Peeking(requireNonNull(source));
        try {
            int head = in.head();
            if (head >> 8 == (Png.SIGNATURE[0] & 0xff)) {
                return new PngReader(in).read(loading);
            } else if (head < 0 || Ppm.mayStart(head)) {
                return loading.finish(new Ppm(in).read(loading.canvas()), Orientation.UPRIGHT);
            }
            requireImageIo("it is neither a PNG nor a PPM, and reading other formats");
            return ImageIoReading.read(in, loading);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
        } catch (UncheckedIOException e) {
            throw failure(name, requireNonNull(e.getCause()));
        } catch (IOException e) {
            throw failure(name, e);
        }
    }

    private static void requireImageIo(String what) {
        try {
            Class.forName("javax.imageio.ImageIO", false, ImageFiles.class.getClassLoader());
        } catch (ClassNotFoundException missing) {
            throw new IllegalArgumentException(
                    what + " needs the module java.desktop: require it, or add --add-modules java.desktop");
        }
    }

    private static RuntimeException failure(String name, IOException cause) {
        return switch (cause) {
            case EOFException _ -> new IllegalArgumentException(name + ": the file ends before the image does", cause);
            case ZipException _ ->
                new IllegalArgumentException(
                        name + ": the compressed pixels are damaged: " + cause.getMessage(), cause);
            default ->
                cause.getCause() instanceof ErrnoException errno
                        ? errno
                        : new UncheckedIOException(name + ": " + cause.getMessage(), cause);
        };
    }

    /** Checks the size that a header claims before anything is allocated for it. */
    static void requireLoadable(long width, long height) {
        if ((double) width * height > Image.MAX_LOADED_PIXELS) {
            throw new IllegalArgumentException("the header claims " + width + "x" + height
                    + " pixels, over the limit of " + Image.MAX_LOADED_PIXELS);
        }
        Formats.requireSize(width, height);
    }

    static Image decode(Canvas canvas, long width, long height, Decoding decoding) {
        requireLoadable(width, height);
        return canvas.filled((int) width, (int) height, image -> {
            try {
                decoding.into(image);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    private interface Encoding {
        void to(OutputStream out) throws IOException;
    }

    public static void save(Image image, Path file) {
        String name = String.valueOf(file.getFileName());
        try {
            // What can go wrong before the writing must not cost the file its old contents.
            Encoding encoding = encoding(image, name.contains(".") ? name.substring(name.lastIndexOf('.') + 1) : "");
            try (Fd fd = Fd.open(file, OpenFlag.WRITE, OpenFlag.CREATE, OpenFlag.TRUNCATE)) {
                write(encoding, fd.asOutputStream());
            }
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(file + ": " + e.getMessage(), e);
        } catch (IOException e) {
            throw failure(file.toString(), e);
        }
    }

    public static void save(Image image, OutputStream out, String format) {
        try {
            write(encoding(image, format), requireNonNull(out));
        } catch (IOException e) {
            throw failure("the stream", e);
        }
    }

    private static Encoding encoding(Image image, String format) throws IOException {
        image.pixel(0, 0);
        String suffix = format.toLowerCase(Locale.ROOT);
        if (suffix.equals("png")) {
            return out -> Png.write(image, out);
        } else if (suffix.equals("ppm")) {
            return out -> Ppm.write(image, out);
        }
        requireImageIo("writing another format than .png or .ppm");
        byte[] bytes = ImageIoWriting.encode(image, suffix);
        return out -> out.write(bytes);
    }

    private static void write(Encoding encoding, OutputStream out) throws IOException {
        OutputStream buffered = new BufferedOutputStream(out, BUFFER);
        encoding.to(buffered);
        buffered.flush();
    }
}
