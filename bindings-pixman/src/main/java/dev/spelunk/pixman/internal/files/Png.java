package dev.spelunk.pixman.internal.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.internal.format.Argb;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.zip.CRC32;
import java.util.zip.Deflater;

/** Writes PNG. ImageIO would need {@code java.desktop}. */
final class Png {
    static final byte[] SIGNATURE = {(byte) 0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n'};

    private static final int CHUNK_SIZE = 1 << 16;
    private static final byte RGB = 2;
    private static final byte RGBA = 6;

    private record Method(int filter, int level) {}

    /** The first is what ImageIO does, and the others come from the quickest to the slowest. */
    private static final List<Method> METHODS = List.of(
            new Method(PngFilters.NONE, 4),
            new Method(PngFilters.SUB, 1),
            new Method(PngFilters.UP, 1),
            new Method(PngFilters.UP, 4),
            new Method(PngFilters.PAETH, 4));

    private interface Sink {
        void take(byte[] data, int length) throws IOException;
    }

    private final Image image;
    private final int pixelBytes;

    private Png(Image image) {
        this.image = image;
        this.pixelBytes = image.rows().every(Png::isOpaque) ? 3 : 4;
    }

    private static boolean isOpaque(int[] row) {
        int all = -1;
        for (int pixel : row) {
            all &= pixel;
        }
        return all >>> 24 == 0xff;
    }

    static void write(Image image, OutputStream out) throws IOException {
        Png png = new Png(image);
        byte[] header = ByteBuffer.allocate(13)
                .putInt(image.width())
                .putInt(image.height())
                .put((byte) 8)
                .put(png.pixelBytes == 3 ? RGB : RGBA)
                .array();
        out.write(SIGNATURE);
        chunk(out, "IHDR", header, header.length);
        png.compress(png.choose(), _ -> true, (data, length) -> chunk(out, "IDAT", data, length));
        chunk(out, "IEND", header, 0);
    }

    /** Tries the methods on a few strips: the quickest that clearly beats the first, or else the best. */
    private Method choose() throws IOException {
        int period = Math.max(32, image.height() / 6);
        Method best = METHODS.getFirst();
        long least = Long.MAX_VALUE;
        long toBeat = 0;
        for (Method method : METHODS) {
            long[] size = {0};
            compress(
                    method,
                    y -> (y + period / 2) % period < 4 || image.height() < 32,
                    (_, length) -> size[0] += length);
            if (size[0] < toBeat) {
                return method;
            }
            toBeat = toBeat == 0 ? size[0] * 85 / 100 : toBeat;
            best = size[0] < least ? method : best;
            least = Math.min(least, size[0]);
        }
        return best;
    }

    private void compress(Method method, IntPredicate rows, Sink sink) throws IOException {
        byte[] above = new byte[pixelBytes * image.width()];
        byte[] row = new byte[above.length];
        byte[] line = new byte[1 + above.length];
        byte[] packed = new byte[CHUNK_SIZE];
        int filled = 0;
        try (Deflater deflater = new Deflater(method.level)) {
            for (int y = 0; y <= image.height(); y++) {
                boolean end = y == image.height();
                if (end) {
                    deflater.finish();
                } else if (rows.test(y)) {
                    if (y > 0 && !rows.test(y - 1)) {
                        samples(y - 1, above);
                    }
                    samples(y, row);
                    PngFilters.apply(method.filter, row, above, pixelBytes, line);
                    System.arraycopy(row, 0, above, 0, row.length);
                    deflater.setInput(line);
                }
                while (end ? !deflater.finished() : !deflater.needsInput()) {
                    filled += deflater.deflate(packed, filled, packed.length - filled);
                    if (filled == packed.length || deflater.finished()) {
                        sink.take(packed, filled);
                        filled = 0;
                    }
                }
            }
        }
    }

    private void samples(int y, byte[] row) {
        boolean srgb = image.format() == PixelFormat.A8R8G8B8_SRGB;
        int at = 0;
        for (int stored : image.row(y)) {
            int pixel = srgb ? Argb.unpremultiplySrgb(stored) : Argb.unpremultiply(stored);
            row[at] = (byte) (pixel >> 16);
            row[at + 1] = (byte) (pixel >> 8);
            row[at + 2] = (byte) pixel;
            if (pixelBytes == 4) {
                row[at + 3] = (byte) (pixel >> 24);
            }
            at += pixelBytes;
        }
    }

    private static void chunk(OutputStream out, String type, byte[] data, int length) throws IOException {
        ByteBuffer chunk = ByteBuffer.allocate(12 + length)
                .putInt(length)
                .put(type.getBytes(ISO_8859_1))
                .put(data, 0, length);
        CRC32 checksum = new CRC32();
        checksum.update(chunk.array(), 4, 4 + length);
        out.write(chunk.putInt((int) checksum.getValue()).array());
    }
}
