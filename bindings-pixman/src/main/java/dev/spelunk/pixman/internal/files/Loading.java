package dev.spelunk.pixman.internal.files;

import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Image;
import org.jspecify.annotations.Nullable;

/**
 * What a caller wants of a file.
 *
 * @param within the box that the upright picture is fitted into, or null for its own size
 */
public record Loading(ImageFiles.Canvas canvas, @Nullable Box within) {
    /** The size that the picture gets before it is turned upright. */
    Box sizeFor(int width, int height, int orientation) {
        if (within == null) {
            return new Box(0, 0, width, height);
        }
        return Orientation.swapsSides(orientation)
                ? fit(width, height, within.height(), within.width())
                : fit(width, height, within.width(), within.height());
    }

    /** The largest size with a picture's proportions that fits into a box. */
    public static Box fit(int width, int height, int boxWidth, int boxHeight) {
        double scale = Math.min((double) boxWidth / width, (double) boxHeight / height);
        return new Box(
                0, 0, (int) Math.max(1, Math.round(width * scale)), (int) Math.max(1, Math.round(height * scale)));
    }

    /** Takes over the image as the file stores it. It is turned after it is resized, when it is small. */
    Image finish(Image stored, int orientation) {
        Box size = sizeFor(stored.width(), stored.height(), orientation);
        return Orientation.upright(resized(stored, size), orientation, canvas);
    }

    /** If the result is another image, this one is closed. */
    static Image resized(Image image, Box size) {
        if (size.equals(image.bounds())) {
            return image;
        }
        try (image) {
            return image.resize(size.width(), size.height());
        }
    }
}
