package dev.spelunk.pixman.internal.files;

import dev.spelunk.pixman.Image;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.TreeSet;
import javax.imageio.IIOException;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.plugins.tiff.BaselineTIFFTagSet;
import javax.imageio.plugins.tiff.TIFFDirectory;
import javax.imageio.plugins.tiff.TIFFField;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** JPEG, and whatever else ImageIO has. Only a caller that has found {@code java.desktop} may touch this class. */
final class ImageIoFormats {
    private static final int JPEG = 0xffd8;
    private static final float JPEG_QUALITY = 0.9f;

    private ImageIoFormats() {}

    static Image read(Peeking in, ImageFiles.Canvas canvas) throws IOException {
        if (in.head() != JPEG) {
            return read(in, Orientation.UPRIGHT, canvas);
        }
        JpegBytes jpeg = new JpegBytes(in);
        return read(new ByteArrayInputStream(jpeg.bytes.toByteArray()), jpeg.orientation, canvas);
    }

    private static Image read(InputStream in, int noted, ImageFiles.Canvas canvas) throws IOException {
        try (ImageInputStream input = new MemoryCacheImageInputStream(in)) {
            Iterator<ImageReader> readers = ImageIO.getImageReaders(input);
            if (!readers.hasNext()) {
                throw new IllegalArgumentException(
                        "it is in none of the formats " + names(ImageIO.getReaderFileSuffixes()));
            }
            ImageReader reader = readers.next();
            try {
                reader.setInput(input);
                return decode(reader, noted, canvas);
            } catch (IIOException
                    | IndexOutOfBoundsException
                    | NegativeArraySizeException
                    | UnsupportedOperationException damage) {
                if (damage.getCause() instanceof EOFException cut) {
                    throw cut;
                }
                throw new IllegalArgumentException(
                        "the " + reader.getFormatName().toUpperCase(Locale.ROOT) + " cannot be read: "
                                + damage.getMessage(),
                        damage);
            } finally {
                reader.dispose();
            }
        }
    }

    private static Image decode(ImageReader reader, int noted, ImageFiles.Canvas canvas) throws IOException {
        ImageFiles.requireLoadable(reader.getWidth(0), reader.getHeight(0));
        ImageFiles.requireLoadable(reader.getTileWidth(0), reader.getTileHeight(0));
        BufferedImage picture = reader.read(0);
        int orientation = noted;
        String format = reader.getFormatName().toLowerCase(Locale.ROOT);
        if (format.startsWith("tif")) {
            TIFFField field = TIFFDirectory.createFromMetadata(reader.getImageMetadata(0))
                    .getTIFFField(BaselineTIFFTagSet.TAG_ORIENTATION);
            orientation = field == null ? noted : field.getAsInt(0);
        } else if (format.equals("gif")) {
            // This passes over the other frames, to the file's end.
            reader.getNumImages(true);
        }
        Image stored = canvas.filled(picture.getWidth(), picture.getHeight(), image -> Java2d.copy(picture, image));
        return Orientation.upright(stored, orientation, canvas);
    }

    static byte[] encode(Image image, String suffix) throws IOException {
        Iterator<ImageWriter> writers = ImageIO.getImageWritersBySuffix(suffix);
        if (!writers.hasNext()) {
            throw new IllegalArgumentException(
                    "the format '" + suffix + "' is none of " + names(ImageIO.getWriterFileSuffixes()));
        }
        ImageWriter writer = writers.next();
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ImageOutputStream out = new MemoryCacheImageOutputStream(bytes)) {
            ImageWriteParam settings = writer.getDefaultWriteParam();
            if (suffix.matches("jpe?g")) {
                settings.setCompressionMode(ImageWriteParam.MODE_EXPLICIT);
                settings.setCompressionQuality(JPEG_QUALITY);
            }
            writer.setOutput(out);
            writer.write(null, new IIOImage(inTypeFor(writer, image), null, null), settings);
        } finally {
            writer.dispose();
        }
        return bytes.toByteArray();
    }

    /** With alpha if the format has it, and else over black. */
    private static BufferedImage inTypeFor(ImageWriter writer, Image image) {
        for (int type : new int[] {BufferedImage.TYPE_INT_ARGB, BufferedImage.TYPE_INT_RGB}) {
            if (writer.getOriginatingProvider().canEncodeImage(ImageTypeSpecifier.createFromBufferedImageType(type))) {
                return Java2d.copy(image, type);
            }
        }
        BufferedImage binary = new BufferedImage(image.width(), image.height(), BufferedImage.TYPE_BYTE_BINARY);
        image.rows().forEachIndexed((y, row) -> binary.setRGB(0, y.intValue(), row.length, 1, row, 0, row.length));
        return binary;
    }

    private static String names(String[] suffixes) {
        TreeSet<String> all = new TreeSet<>(List.of(suffixes));
        all.add("ppm");
        return String.join(", ", all);
    }
}
