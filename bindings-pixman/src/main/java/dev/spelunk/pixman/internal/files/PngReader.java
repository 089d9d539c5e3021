package dev.spelunk.pixman.internal.files;

import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.internal.format.Argb;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;

/** Reads every kind of PNG, a row at a time. It takes the samples as they are, and ignores gamma and colour profiles. */
final class PngReader {
    private static final int PALETTE = 3;
    private static final int BUFFER = 1 << 16;
    private static final Map<Integer, Integer> CHANNELS_BY_COLOR_TYPE = Map.of(0, 1, 2, 3, PALETTE, 1, 4, 2, 6, 4);

    /** The pixels that one pass of an interlaced image holds. */
    private record Grid(int x, int y, int stepX, int stepY) {}

    private static final List<Grid> PLAIN = List.of(new Grid(0, 0, 1, 1));
    private static final List<Grid> INTERLACED = List.of(
            new Grid(0, 0, 8, 8),
            new Grid(4, 0, 8, 8),
            new Grid(0, 4, 4, 8),
            new Grid(2, 0, 4, 4),
            new Grid(0, 2, 2, 4),
            new Grid(1, 0, 2, 2),
            new Grid(0, 1, 1, 2));

    private final PngChunks chunks;
    private final ByteBuffer header;
    private final int depth;
    private final int channels;
    private final boolean indexed;
    private byte[] palette = {};
    private byte[] transparency = {};
    private int orientation = Orientation.UPRIGHT;

    PngReader(InputStream in) throws IOException {
        chunks = new PngChunks(in);
        if (!chunks.next().equals("IHDR")) {
            throw new IllegalArgumentException("the PNG does not start with its header");
        }
        header = ByteBuffer.wrap(chunks.data(13, 13));
        depth = header.get(8);
        int colorType = header.get(9);
        channels = CHANNELS_BY_COLOR_TYPE.getOrDefault(colorType, 0);
        indexed = colorType == PALETTE;
        boolean depthFits =
                depth == 8 || (depth == 16 && !indexed) || (channels == 1 && (depth == 1 || depth == 2 || depth == 4));
        if (channels == 0 || !depthFits || header.getShort(10) != 0 || (header.get(12) & ~1) != 0) {
            throw new IllegalArgumentException("the PNG's header is invalid: colour type " + colorType + ", " + depth
                    + " bits, or an unknown method");
        }
    }

    Image read(Loading loading) {
        Image stored = ImageFiles.decode(
                loading.canvas(),
                Integer.toUnsignedLong(header.getInt(0)),
                Integer.toUnsignedLong(header.getInt(4)),
                image -> {
                    for (String type = chunks.next(); !type.equals("IDAT"); type = chunks.next()) {
                        switch (type) {
                            case "PLTE" -> palette = chunks.data(3, 768);
                            case "tRNS" -> transparency = chunks.data(0, 256);
                            case "eXIf" ->
                                orientation = chunks.isWithin(BUFFER)
                                        ? Orientation.of(ByteBuffer.wrap(chunks.data(0, BUFFER)))
                                        : orientation;
                            case "IEND" -> throw new IllegalArgumentException("the PNG has no pixels");
                            default -> {
                                if (Character.isUpperCase(type.charAt(0))) {
                                    throw new IllegalArgumentException(
                                            "the PNG has the critical chunk " + type + ", which is not supported");
                                }
                            }
                        }
                    }
                    if (indexed && palette.length == 0) {
                        throw new IllegalArgumentException("the PNG's pixels are indices, and it has no palette");
                    }
                    try (Inflater inflater = new Inflater();
                            DataInputStream pixels =
                                    new DataInputStream(new InflaterInputStream(chunks, inflater, BUFFER))) {
                        for (Grid grid : header.get(12) == 0 ? PLAIN : INTERLACED) {
                            pass(pixels, grid, image);
                        }
                    }
                    chunks.finish();
                });
        return loading.finish(stored, orientation);
    }

    private void pass(DataInputStream in, Grid grid, Image image) throws IOException {
        int count = Math.ceilDiv(image.width() - grid.x(), grid.stepX());
        byte[] above = new byte[Math.ceilDiv(count * channels * depth, 8)];
        int pixelBytes = Math.ceilDiv(channels * depth, 8);
        for (int y = grid.y(); y < image.height() && count > 0; y += grid.stepY()) {
            int filter = in.readUnsignedByte();
            if (filter > PngFilters.PAETH) {
                throw new IllegalArgumentException("row " + y + " is damaged: it has the unknown filter " + filter);
            }
            byte[] line = new byte[above.length];
            in.readFully(line);
            PngFilters.undo(filter, line, above, pixelBytes);
            int[] row = image.row(y);
            boolean trueColor = depth == 8 && channels >= 3 && transparency.length == 0;
            for (int i = 0; i < count; i++) {
                row[grid.x() + i * grid.stepX()] = Argb.premultiply(
                        trueColor
                                ? trueColor(line, i * channels)
                                : indexed ? fromPalette(sample(line, i)) : direct(line, i * channels));
            }
            image.setRow(y, row);
            above = line;
        }
    }

    /** The usual kind, without the general one's arithmetic. */
    private int trueColor(byte[] line, int at) {
        return (channels == 4 ? line[at + 3] : 0xff) << 24
                | (line[at] & 0xff) << 16
                | (line[at + 1] & 0xff) << 8
                | line[at + 2] & 0xff;
    }

    private int fromPalette(int index) {
        if (3 * index + 2 >= palette.length) {
            // The specification asks for opaque black.
            return 0xff000000;
        }
        int alpha = index < transparency.length ? transparency[index] & 0xff : 0xff;
        return alpha << 24
                | (palette[3 * index] & 0xff) << 16
                | (palette[3 * index + 1] & 0xff) << 8
                | palette[3 * index + 2] & 0xff;
    }

    private int direct(byte[] line, int first) {
        int colors = channels < 3 ? 1 : 3;
        int max = (1 << depth) - 1;
        int rgb = 0;
        // Without an alpha channel, one colour may be named as transparent.
        boolean keyed = transparency.length == 2 * colors;
        for (int i = 0; i < colors; i++) {
            int sample = sample(line, first + i);
            rgb = rgb << 8 | Argb.toByte(sample, max);
            keyed = keyed && sample == (wide(transparency, i) & max);
        }
        int alpha = channels > colors ? Argb.toByte(sample(line, first + colors), max) : keyed ? 0 : 0xff;
        return alpha << 24 | (colors == 1 ? rgb * 0x010101 : rgb);
    }

    private int sample(byte[] line, int index) {
        return depth == 16
                ? wide(line, index)
                : line[index * depth / 8] >> (8 - depth - index * depth % 8) & ((1 << depth) - 1);
    }

    private static int wide(byte[] bytes, int index) {
        return (bytes[2 * index] & 0xff) << 8 | bytes[2 * index + 1] & 0xff;
    }
}
