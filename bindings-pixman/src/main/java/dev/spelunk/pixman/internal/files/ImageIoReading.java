package dev.spelunk.pixman.internal.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Image;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import javax.imageio.IIOException;
import javax.imageio.ImageIO;
import javax.imageio.ImageReadParam;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;
import org.jspecify.annotations.Nullable;

/** Reads JPEG, and whatever else ImageIO has. Only a caller that has found {@code java.desktop} may touch this class. */
final class ImageIoReading {
    private static final int JPEG = 0xffd8;
    private static final int STRIP_WIDTH = 512;

    private ImageIoReading() {}

    static Image read(Peeking in, Loading loading) throws IOException {
        if (in.head() != JPEG) {
            return read(in, Orientation.UPRIGHT, loading);
        }
        JpegBytes jpeg = new JpegBytes(in);
        try {
            return read(new ByteArrayInputStream(jpeg.whole()), jpeg.orientation, loading);
        } catch (IllegalArgumentException refused) {
            if (!jpeg.hasProfile()) {
                throw refused;
            }
            // The profile may be doubled, miscounted, empty or for another colour space, and the picture sound.
            return read(new ByteArrayInputStream(jpeg.withoutProfile()), jpeg.orientation, loading);
        }
    }

    private static Image read(InputStream in, int noted, Loading loading) throws IOException {
        try (ImageInputStream input = new MemoryCacheImageInputStream(in)) {
            TiffTags tiff = TiffTags.of(input);
            ImageReader reader = readerFor(input, tiff);
            String format = tiff != null ? "TIFF" : reader.getFormatName().toUpperCase(Locale.ROOT);
            BufferedImage picture;
            try {
                reader.setInput(input);
                ImageFiles.requireLoadable(reader.getWidth(0), reader.getHeight(0));
                ImageFiles.requireLoadable(reader.getTileWidth(0), reader.getTileHeight(0));
                ImageReadParam settings = reader.getDefaultReadParam();
                if (format.equals("JPEG")
                        && reader.getImageTypes(0).next().getBufferedImageType() == BufferedImage.TYPE_3BYTE_BGR) {
                    settings.setDestination(Java2d.rgbBytes(reader.getWidth(0), reader.getHeight(0)));
                }
                picture = reader.read(0, settings);
                if (format.equals("GIF")) {
                    picture = Repairs.onGifCanvas(picture, reader);
                    // This passes over the other frames, to the file's end.
                    reader.getNumImages(true);
                } else if (format.equals("BMP")) {
                    picture = Repairs.withBmpAlpha(picture, input);
                } else if (tiff != null && tiff.hasPremultipliedAlpha()) {
                    picture = Repairs.asPremultiplied(picture);
                }
            } catch (IIOException | RuntimeException damage) {
                // The reader of GIF does not tell a file that is cut short from a damaged one.
                if (format.equals("GIF") && damage instanceof IIOException && input.read() < 0) {
                    throw new EOFException();
                }
                throw refusal(format, damage);
            } finally {
                reader.dispose();
            }
            return toImage(picture, tiff == null ? noted : tiff.orientation(), loading);
        }
    }

    private static RuntimeException refusal(String format, Exception damage) throws EOFException {
        for (Throwable cause = damage; cause != null; cause = cause.getCause()) {
            if (cause instanceof EOFException cut) {
                throw cut;
            } else if (cause instanceof ErrnoException errno) {
                return errno;
            }
        }
        return new IllegalArgumentException("the " + format + " cannot be read: " + damage.getMessage(), damage);
    }

    /** The JDK's reader comes first where it is right, so that a plug-in changes only what could not be read without it. */
    private static ImageReader readerFor(ImageInputStream input, @Nullable TiffTags tiff) throws IOException {
        List<ImageReader> readers = new ArrayList<>();
        ImageIO.getImageReaders(input).forEachRemaining(readers::add);
        if (tiff != null && tiff.unsupported() != null) {
            throw new IllegalArgumentException("a TIFF with " + tiff.unsupported() + " is not supported");
        }
        String hard = tiff == null ? null : tiff.needingPlugIn();
        if (hard != null) {
            readers.removeIf(ImageIoReading::isFromJdk);
        }
        if (!readers.isEmpty()) {
            return Seq.from(readers).find(ImageIoReading::isFromJdk).orElse(readers.getFirst());
        } else if (hard != null) {
            throw needsPlugIn("a TIFF with " + hard, "tiff");
        } else if (isWebp(input)) {
            throw needsPlugIn("a WebP file", "webp");
        }
        throw new IllegalArgumentException(
                "it is in none of the formats " + ImageIoWriting.names(ImageIO.getReaderFileSuffixes()));
    }

    static boolean isFromJdk(Object readerOrWriter) {
        return readerOrWriter.getClass().getModule().equals(ImageIO.class.getModule());
    }

    private static boolean isWebp(ImageInputStream input) throws IOException {
        byte[] head = new byte[12];
        return input.read(head) == head.length && new String(head, ISO_8859_1).matches("(?s)RIFF....WEBP");
    }

    private static IllegalArgumentException needsPlugIn(String what, String format) {
        return new IllegalArgumentException(
                what + " needs a plug-in: add the dependency com.twelvemonkeys.imageio:imageio-" + format);
    }

    private static Image toImage(BufferedImage picture, int orientation, Loading loading) {
        Box size = loading.sizeFor(picture.getWidth(), picture.getHeight(), orientation);
        Image image = size.height() < picture.getHeight()
                ? lowered(picture, size.height(), loading.canvas())
                : copy(picture, loading.canvas());
        return Orientation.upright(Loading.resized(image, size), orientation, loading.canvas());
    }

    /** Resizes the height alone, a strip of columns at a time, so that the whole picture is not copied. */
    private static Image lowered(BufferedImage picture, int height, ImageFiles.Canvas canvas) {
        return canvas.filled(picture.getWidth(), height, result -> {
            for (int x = 0; x < picture.getWidth(); x += STRIP_WIDTH) {
                int width = Math.min(STRIP_WIDTH, picture.getWidth() - x);
                try (Image strip = copy(picture.getSubimage(x, 0, width, picture.getHeight()), canvas);
                        Image low = strip.resize(width, height)) {
                    result.blit(low, low.bounds(), x, 0);
                }
            }
        });
    }

    private static Image copy(BufferedImage picture, ImageFiles.Canvas canvas) {
        return canvas.filled(picture.getWidth(), picture.getHeight(), image -> Java2d.copy(picture, image));
    }
}
