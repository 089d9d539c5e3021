package dev.spelunk.pixman;

import dev.spelunk.pixman.internal.format.Argb;
import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.util.Arrays;

/** Copies to and from Java2D. This is the only class that needs the module {@code java.desktop}. */
public final class BufferedImages {
    private BufferedImages() {}

    /** A copy of the pixels, of {@code TYPE_INT_ARGB_PRE}. */
    public static BufferedImage from(Image image) {
        BufferedImage copy = new BufferedImage(image.bounds().width(), image.height(), BufferedImage.TYPE_INT_ARGB_PRE);
        for (int y = 0; y < image.height(); y++) {
            copy.getRaster().setDataElements(0, y, image.width(), 1, image.row(y));
        }
        return copy;
    }

    /** A copy as a new {@link PixelFormat#A8R8G8B8} image, which the caller closes. */
    public static Image toImage(BufferedImage source) {
        int[] row = new int[source.getWidth()];
        return Image.filled(row.length, source.getHeight(), image -> {
            for (int y = 0; y < source.getHeight(); y++) {
                read(source, y, row);
                image.setRow(y, row);
            }
        });
    }

    private static void read(BufferedImage source, int y, int[] row) {
        if (source.getType() == BufferedImage.TYPE_INT_ARGB_PRE) {
            source.getRaster().getDataElements(0, y, row.length, 1, row);
        } else if (source.getColorModel().getColorSpace().getType() == ColorSpace.TYPE_GRAY) {
            // getRGB would take the greys as linear light and brighten them, which drawing the image does not.
            Arrays.setAll(row, x -> {
                int level = sample(source, x, y, 0) * 0x010101;
                int pixel = (source.getColorModel().hasAlpha() ? sample(source, x, y, 1) : 0xff) << 24 | level;
                return source.isAlphaPremultiplied() ? pixel : Argb.premultiply(pixel);
            });
        } else {
            source.getRGB(0, y, row.length, 1, row, 0, row.length);
            Arrays.setAll(row, x -> Argb.premultiply(row[x]));
        }
    }

    private static int sample(BufferedImage source, int x, int y, int band) {
        return Argb.toByte(
                source.getRaster().getSample(x, y, band),
                (1 << source.getColorModel().getComponentSize(band)) - 1);
    }
}
