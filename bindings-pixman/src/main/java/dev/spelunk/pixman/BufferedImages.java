package dev.spelunk.pixman;

import dev.spelunk.pixman.internal.files.Java2d;
import dev.spelunk.pixman.internal.format.Formats;
import java.awt.image.BufferedImage;

/** Copies to and from Java2D. It needs the module {@code java.desktop}. */
public final class BufferedImages {
    private BufferedImages() {}

    /** A copy of the pixels: of {@code TYPE_INT_ARGB_PRE}, or of {@code TYPE_INT_RGB} if the format has no alpha. */
    public static BufferedImage from(Image image) {
        return Formats.hasAlpha(image.format())
                ? Java2d.copy(image, BufferedImage.TYPE_INT_ARGB_PRE)
                : withoutAlpha(image);
    }

    /** The picture over black, of {@code TYPE_INT_RGB}, as a JPEG writer needs it. */
    public static BufferedImage withoutAlpha(Image image) {
        return Java2d.copy(image, BufferedImage.TYPE_INT_RGB);
    }

    /** A copy as a new {@link PixelFormat#A8R8G8B8} image, which the caller closes. */
    public static Image toImage(BufferedImage source) {
        return Image.filled(source.getWidth(), source.getHeight(), image -> Java2d.copy(source, image));
    }
}
