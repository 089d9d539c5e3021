package dev.spelunk.pixman.internal.files;

import dev.spelunk.pixman.Image;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.TreeSet;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Writes JPEG, and whatever else ImageIO has. Only a caller that has found {@code java.desktop} may touch this class. */
final class ImageIoWriting {

    private static final float JPEG_QUALITY = 0.9f;

    private ImageIoWriting() {}

    static byte[] encode(Image image, String suffix) throws IOException {
        Iterator<ImageWriter> writers = ImageIO.getImageWritersBySuffix(suffix);
        if (!writers.hasNext()) {
            throw new IllegalArgumentException(
                    "the format '" + suffix + "' is none of " + names(ImageIO.getWriterFileSuffixes()));
        }
        ImageWriter writer = writers.next();
        // The JDK's writer comes first, so that a plug-in on the class path does not change what is written.
        while (!ImageIoReading.isFromJdk(writer) && writers.hasNext()) {
            writer.dispose();
            writer = writers.next();
        }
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

    static String names(String[] suffixes) {
        TreeSet<String> all = new TreeSet<>(List.of(suffixes));
        all.add("ppm");
        return String.join(", ", all);
    }
}
