package dev.spelunk.pixman.internal.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.zip.CRC32;

/** Walks the chunks of a PNG and checks their sums. As a stream, it gives the data of neighbouring IDAT chunks. */
final class PngChunks extends InputStream {
    private final DataInputStream in;
    private final CRC32 checksum = new CRC32();
    private String type = "";
    private long left;

    PngChunks(InputStream source) throws IOException {
        in = new DataInputStream(source);
        if (!Arrays.equals(in.readNBytes(Png.SIGNATURE.length), Png.SIGNATURE)) {
            throw new IllegalArgumentException("it is neither a PNG nor a PPM");
        }
    }

    /** Skips what is left of this chunk, and returns the type of the next. */
    String next() throws IOException {
        while (left > 0) {
            take(new byte[(int) Math.min(left, 8192)]);
        }
        if (!type.isEmpty() && in.readInt() != (int) checksum.getValue()) {
            throw new IllegalArgumentException("the " + type + " chunk is damaged: its checksum is wrong");
        }
        left = Integer.toUnsignedLong(in.readInt()) + 4;
        checksum.reset();
        type = new String(take(new byte[4]), ISO_8859_1);
        if (!type.chars().allMatch(c -> c < 128 && Character.isLetter(c))) {
            throw new IllegalArgumentException("a chunk is damaged: its type is not four letters");
        }
        return type;
    }

    /** The data of a chunk that is short by nature. */
    byte[] data(int least, int most) throws IOException {
        if (left < least || left > most) {
            throw new IllegalArgumentException("the " + type + " chunk cannot have " + left + " bytes");
        }
        return take(new byte[(int) left]);
    }

    /** Whether this chunk has at most so many bytes. */
    boolean isWithin(int most) {
        return left <= most;
    }

    /** Checks the sum of the chunk in which the pixels ended, and passes over the rest, where nothing more can be lost. */
    void finish() throws IOException {
        while (type.equals("IDAT")) {
            next();
        }
        try {
            while (!type.equals("IEND")) {
                next();
            }
            var _ = in.readNBytes(Integer.BYTES);
        } catch (EOFException | IllegalArgumentException afterThePixels) {
            // The picture is whole.
        }
    }

    private byte[] take(byte[] bytes) throws IOException {
        take(bytes, 0, bytes.length);
        return bytes;
    }

    private void take(byte[] bytes, int offset, int count) throws IOException {
        in.readFully(bytes, offset, count);
        checksum.update(bytes, offset, count);
        left -= count;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        while (type.equals("IDAT") && left == 0) {
            next();
        }
        if (!type.equals("IDAT")) {
            return -1;
        }
        int count = (int) Math.min(length, left);
        take(bytes, offset, count);
        return count;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }
}
