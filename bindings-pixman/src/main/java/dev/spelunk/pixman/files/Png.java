package dev.spelunk.pixman.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.internal.format.Argb;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import java.util.zip.DeflaterOutputStream;

/** Writes PNG, and holds what reading shares with it. ImageIO would need {@code java.desktop}, and brightens greys. */
final class Png {
    static final byte[] SIGNATURE = {(byte) 0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n'};
    static final int FILTERS = 5;
    private static final int CHUNK_SIZE = 1 << 16;
    private static final byte RGBA = 6;

    private Png() {}

    static void write(Image image, OutputStream out) throws IOException {
        out.write(SIGNATURE);
        chunk(
                out,
                "IHDR",
                ByteBuffer.allocate(13)
                        .putInt(image.width())
                        .putInt(image.height())
                        .put((byte) 8)
                        .put(RGBA)
                        .array());
        boolean srgb = image.format() == PixelFormat.A8R8G8B8_SRGB;
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (DeflaterOutputStream deflater = new DeflaterOutputStream(packed)) {
            byte[] above = new byte[4 * image.width()];
            for (int y = 0; y < image.height(); y++) {
                ByteBuffer row = ByteBuffer.allocate(above.length);
                for (int pixel : image.row(y)) {
                    row.putInt(Integer.rotateLeft(srgb ? Argb.unpremultiplySrgb(pixel) : Argb.unpremultiply(pixel), 8));
                }
                deflater.write(filtered(row.array(), above));
                above = row.array();
                if (packed.size() >= CHUNK_SIZE) {
                    chunk(out, "IDAT", packed.toByteArray());
                    packed.reset();
                }
            }
        }
        chunk(out, "IDAT", packed.toByteArray());
        chunk(out, "IEND", new byte[0]);
    }

    /** The row after a byte that names its filter: the one that leaves the smallest differences. */
    private static byte[] filtered(byte[] row, byte[] above) {
        byte[] best = row;
        long least = Long.MAX_VALUE;
        for (int filter = 0; filter < FILTERS; filter++) {
            byte[] line = new byte[1 + row.length];
            line[0] = (byte) filter;
            long size = 0;
            for (int i = 0; i < row.length; i++) {
                line[1 + i] = (byte) (row[i] - predict(filter, row, above, i, 4));
                size += Math.abs(line[1 + i]);
            }
            if (size < least) {
                least = size;
                best = line;
            }
        }
        return best;
    }

    /** What a filter expects at {@code index}, from the bytes one pixel to the left and one row above. */
    static int predict(int filter, byte[] row, byte[] above, int index, int pixelBytes) {
        int left = index < pixelBytes ? 0 : row[index - pixelBytes] & 0xff;
        int up = above[index] & 0xff;
        return switch (filter) {
            case 0 -> 0;
            case 1 -> left;
            case 2 -> up;
            case 3 -> (left + up) / 2;
            default -> {
                int corner = index < pixelBytes ? 0 : above[index - pixelBytes] & 0xff;
                int toLeft = Math.abs(up - corner);
                int toUp = Math.abs(left - corner);
                int toCorner = Math.abs(left + up - 2 * corner);
                yield toLeft <= toUp && toLeft <= toCorner ? left : toUp <= toCorner ? up : corner;
            }
        };
    }

    private static void chunk(OutputStream out, String type, byte[] data) throws IOException {
        ByteBuffer chunk = ByteBuffer.allocate(12 + data.length)
                .putInt(data.length)
                .put(type.getBytes(ISO_8859_1))
                .put(data);
        CRC32 checksum = new CRC32();
        checksum.update(chunk.array(), 4, 4 + data.length);
        out.write(chunk.putInt((int) checksum.getValue()).array());
    }
}
