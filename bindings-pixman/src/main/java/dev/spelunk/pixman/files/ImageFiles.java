package dev.spelunk.pixman.files;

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

    public static Image load(Path file, Canvas canvas) {
        try (Fd fd = Fd.open(file, OpenFlag.READ)) {
            return load(fd.asInputStream(), file.toString(), canvas);
        }
    }

    public static Image load(InputStream source, String name, Canvas canvas) {
        InputStream in = new BufferedInputStream(requireNonNull(source), BUFFER);
        try {
            in.mark(1);
            int first = in.read();
            in.reset();
            return first == (Png.SIGNATURE[0] & 0xff) ? new PngReader(in).read(canvas) : new Ppm(in).read(canvas);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
        } catch (UncheckedIOException e) {
            throw failure(name, requireNonNull(e.getCause()));
        } catch (IOException e) {
            throw failure(name, e);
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
    static Image decode(Canvas canvas, long width, long height, Decoding decoding) {
        if ((double) width * height > Image.MAX_LOADED_PIXELS) {
            throw new IllegalArgumentException("the header claims " + width + "x" + height
                    + " pixels, over the limit of " + Image.MAX_LOADED_PIXELS);
        }
        Formats.requireSize(width, height);
        return canvas.filled((int) width, (int) height, image -> {
            try {
                decoding.into(image);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    public static void save(Image image, Path file) {
        String name = file.toString().toLowerCase(Locale.ROOT);
        if (!name.endsWith(".png") && !name.endsWith(".ppm")) {
            throw new IllegalArgumentException(file + ": the name must end in .png or .ppm");
        }
        // An image that cannot be read must not cost the file its old contents.
        image.pixel(0, 0);
        try (Fd fd = Fd.open(file, OpenFlag.WRITE, OpenFlag.CREATE, OpenFlag.TRUNCATE)) {
            OutputStream out = new BufferedOutputStream(fd.asOutputStream(), BUFFER);
            if (name.endsWith(".png")) {
                Png.write(image, out);
            } else {
                Ppm.write(image, out);
            }
            out.flush();
        } catch (IOException e) {
            throw failure(file.toString(), e);
        }
    }
}
