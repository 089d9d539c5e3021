package dev.spelunk.bench.pixman;

import dev.spelunk.bench.Turns;
import dev.spelunk.pixman.BufferedImages;
import dev.spelunk.pixman.Image;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.imageio.ImageIO;
import net.coobird.thumbnailator.Thumbnails;

/** From a JPEG file of 13.5 MP to a JPEG file of 450×300, beside Thumbnailator. Both write at quality 90. */
public class ThumbnailFiles extends Turns {
    private final Path photo;
    private final Path small;

    public ThumbnailFiles() {
        try {
            photo = Files.createTempFile("photo", ".jpg");
            small = Files.createTempFile("small", ".jpg");
            photo.toFile().deleteOnExit();
            small.toFile().deleteOnExit();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        ImageIO.setUseCache(false);
        try (Image image = BufferedImages.toImage(PhotoGroup.largePhoto())) {
            image.save(photo);
        }
    }

    @Override
    public long ours() {
        try (Image image = Image.loadToFit(photo, 450, 450)) {
            image.save(small);
        }
        return checksum();
    }

    @Override
    public long peer() {
        try {
            Thumbnails.of(photo.toFile()).size(450, 450).outputQuality(0.9).toFile(small.toFile());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return checksum();
    }

    /** The size, and the colour of the photo's flat patch, but for the bits that a JPEG may lose. */
    private long checksum() {
        try (Image image = Image.load(small)) {
            return (image.pixel(4, 4) & 0xe0e0e0) + 31L * image.width() + image.height();
        }
    }
}
