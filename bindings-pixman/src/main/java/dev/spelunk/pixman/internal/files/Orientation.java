package dev.spelunk.pixman.internal.files;

import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.Transform;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The way up that a camera notes in EXIF, from 1 to 8. */
final class Orientation {
    static final int UPRIGHT = 1;
    private static final int TAG = 0x112;
    private static final int ENTRY_BYTES = 12;

    private Orientation() {}

    /** From EXIF data, which is laid out as a TIFF file. Data that is broken costs only the orientation. */
    static int of(ByteBuffer exif) {
        try {
            exif.order(exif.get(0) == 'I' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
            int directory = exif.getInt(4);
            for (int i = 0; i < exif.getChar(directory); i++) {
                int entry = directory + Short.BYTES + i * ENTRY_BYTES;
                if (exif.getChar(entry) == TAG) {
                    return exif.getChar(entry + 8);
                }
            }
            return UPRIGHT;
        } catch (IndexOutOfBoundsException broken) {
            return UPRIGHT;
        }
    }

    static boolean swapsSides(int orientation) {
        return orientation >= 5 && orientation <= 8;
    }

    /** The image as it is meant to be seen. If that is another, this one is closed. */
    static Image upright(Image stored, int orientation, ImageFiles.Canvas canvas) {
        if (orientation <= UPRIGHT || orientation > 8) {
            return stored;
        }
        try (stored) {
            int width = stored.width();
            int height = stored.height();
            int across = orientation == 2 || orientation == 3 || orientation >= 7 ? -1 : 1;
            int down = orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7 ? -1 : 1;
            int x = across < 0 ? width : 0;
            int y = down < 0 ? height : 0;
            boolean turned = swapsSides(orientation);
            stored.setTransform(
                    turned
                            ? new Transform(0, across, x, down, 0, y, 0, 0, 1)
                            : new Transform(across, 0, x, 0, down, y, 0, 0, 1));
            return canvas.filled(
                    turned ? height : width, turned ? width : height, image -> image.composite(Operator.SRC, stored));
        }
    }
}
