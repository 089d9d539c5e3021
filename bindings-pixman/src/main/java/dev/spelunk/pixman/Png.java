package dev.spelunk.pixman;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.OpenFlag;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import javax.imageio.ImageIO;

/** PNG files. Only this class needs {@code java.desktop}. */
final class Png {
    private Png() {}

    static void save(int[] premultiplied, int width, int height, Path file) {
        BufferedImage image = new BufferedImage(width, height, BufferedImage.TYPE_INT_ARGB_PRE);
        image.getRaster().setDataElements(0, 0, width, height, premultiplied);
        image.coerceData(false);
        try (OutputStream out = Fd.open(file, OpenFlag.WRITE, OpenFlag.CREATE, OpenFlag.TRUNCATE)
                .asOutputStream()) {
            ImageIO.write(image, "png", out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
