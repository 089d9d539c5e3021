package dev.spelunk.pixman.internal.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.internal.format.Argb;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;

/** The portable pixmap, raw and plain, and its grey twin. */
final class Ppm {
    private final Peeking in;
    private boolean windowsLines;

    Ppm(Peeking in) {
        this.in = in;
    }

    /** Whether a file with these first two bytes is meant as one: an editor may have put a mark or a blank line first. */
    static boolean mayStart(int head) {
        return head >> 8 == 'P' || isSpace(head >> 8) || head == 0xefbb || head == 0xfffe || head == 0xfeff;
    }

    static void write(Image image, OutputStream out) throws IOException {
        out.write(("P6\n" + image.width() + " " + image.height() + "\n255\n").getBytes(ISO_8859_1));
        byte[] bytes = new byte[3 * image.width()];
        for (int y = 0; y < image.height(); y++) {
            int[] row = image.row(y);
            for (int i = 0; i < bytes.length; i++) {
                bytes[i] = (byte) (row[i / 3] >> (16 - i % 3 * 8));
            }
            out.write(bytes);
        }
    }

    Image read(ImageFiles.Canvas canvas) throws IOException {
        int kind = magic();
        long width = number("the width");
        long height = number("the height");
        long max = number("the greatest value");
        if (max < 1 || max > 65535) {
            throw new IllegalArgumentException("the greatest value of a PPM is from 1 to 65535, not " + max);
        }
        boolean plain = kind == '2' || kind == '3';
        if (!plain) {
            endOfHeader();
        }
        int channels = kind == '2' || kind == '5' ? 1 : 3;
        return ImageFiles.decode(canvas, width, height, image -> {
            int[] samples = new int[image.width() * channels];
            int[] row = new int[image.width()];
            int step = channels / 3;
            for (int y = 0; y < height; y++) {
                samples(samples, plain, (int) max);
                Arrays.setAll(
                        row,
                        x -> 0xff000000
                                | samples[x * channels] << 16
                                | samples[x * channels + step] << 8
                                | samples[x * channels + 2 * step]);
                image.setRow(y, row);
            }
        });
    }

    private int magic() throws IOException {
        int first = in.read();
        if (first == 0xef && in.read() == 0xbb && in.read() == 0xbf) {
            first = in.read();
        }
        while (isSpace(first)) {
            first = in.read();
        }
        int kind = in.read();
        if (first != 'P' || "2356".indexOf(kind) < 0) {
            boolean wide =
                    (first == 0xff && kind == 0xfe) || (first == 0xfe && kind == 0xff) || (first == 'P' && kind == 0);
            throw new IllegalArgumentException(
                    wide ? "it is text in UTF-16; save a plain PPM as ASCII" : "it is neither a PNG nor a PPM");
        }
        return kind;
    }

    /** Reads one row, scaled to bytes. */
    private void samples(int[] samples, boolean plain, int max) throws IOException {
        int size = plain ? 0 : max > 255 ? 2 : 1;
        byte[] raw = in.readNBytes(samples.length * size);
        if (raw.length < samples.length * size) {
            throw new EOFException();
        }
        for (int i = 0; i < samples.length; i++) {
            long sample = plain
                    ? number("a sample")
                    : size == 1 ? raw[i] & 0xff : (raw[2 * i] & 0xff) << 8 | raw[2 * i + 1] & 0xff;
            if (sample > max) {
                throw new IllegalArgumentException(
                        "a sample is " + sample + ", over the header's greatest value of " + max);
            }
            samples[i] = Argb.toByte((int) sample, max);
        }
    }

    /** Reads a number after any white space and comments, and leaves what ends it. */
    private long number(String what) throws IOException {
        int next = in.read();
        while (isSpace(next) || next == '#') {
            int last = next == '#' ? skipComment() : next;
            next = in.read();
            windowsLines |= last == '\r' && next == '\n';
        }
        if (next < 0) {
            throw new EOFException();
        }
        long value = 0;
        do {
            if (next < '0' || next > '9') {
                throw new IllegalArgumentException(what + " should be a whole number, but has "
                        + (next > ' ' && next < 127 ? "'" + (char) next + "'" : "the byte " + next));
            }
            if (value > Integer.MAX_VALUE) {
                throw new IllegalArgumentException(what + " has too many digits to be within the limit");
            }
            value = value * 10 + next - '0';
            next = in.read();
        } while (next >= 0 && !isSpace(next) && next != '#');
        giveBack(next);
        return value;
    }

    /** One character parts the header from raw samples, which may look like white space; or two, if its lines ended so. */
    private void endOfHeader() throws IOException {
        int last = in.read();
        last = last == '#' ? skipComment() : last;
        int next = last == '\r' && windowsLines ? in.read() : '\n';
        giveBack(next == '\n' ? -1 : next);
    }

    private void giveBack(int read) throws IOException {
        if (read >= 0) {
            in.unread(read);
        }
    }

    private int skipComment() throws IOException {
        int next;
        do {
            next = in.read();
        } while (next >= 0 && next != '\n' && next != '\r');
        return next;
    }

    private static boolean isSpace(int c) {
        return c == ' ' || (c >= '\t' && c <= '\r');
    }
}
