package dev.spelunk.pixman.internal.files;

import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.*;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.Map;
import javax.imageio.plugins.tiff.TIFFTag;
import javax.imageio.stream.ImageInputStream;
import org.jspecify.annotations.Nullable;

/** The first value of each tag of a TIFF's first page. They tell which reader gets its pixels right, before one is chosen. */
final class TiffTags {
    private static final int CLASSIC = 42;
    private static final int BIG = 43;
    private static final Map<Integer, String> OTHER_COMPRESSIONS = Map.of(
            34712, "JPEG 2000", 34887, "LERC", 34925, "LZMA", 50000, "Zstandard", 50001, "WebP", 50002, "JPEG XL");

    private final Map<Integer, Integer> values = new HashMap<>();
    private final boolean big;

    private TiffTags(ImageInputStream in, boolean big) throws IOException {
        this.big = big;
        int wordBytes = big ? Long.BYTES : Integer.BYTES;
        in.seek(wordBytes);
        in.seek(word(in));
        long entries = big ? in.readLong() : in.readUnsignedShort();
        for (int i = 0; i < Math.min(entries, 0xffff); i++) {
            int tag = in.readUnsignedShort();
            int type = in.readUnsignedShort();
            long count = word(in);
            long next = in.getStreamPosition() + wordBytes;
            if (type == TIFFTag.TIFF_SHORT) {
                if (count > wordBytes / Short.BYTES) {
                    in.seek(word(in));
                }
                values.put(tag, in.readUnsignedShort());
            } else {
                values.put(tag, type == TIFFTag.TIFF_LONG && count == 1 ? in.readInt() : -1);
            }
            in.seek(next);
        }
    }

    private long word(ImageInputStream in) throws IOException {
        long word = big ? in.readLong() : in.readUnsignedInt();
        if (word < 0) {
            throw new EOFException();
        }
        return word;
    }

    /** Null if the stream holds no TIFF. It is left at its start. */
    static @Nullable TiffTags of(ImageInputStream in) throws IOException {
        try {
            int order = in.read();
            if ((order != 'I' && order != 'M') || in.read() != order) {
                return null;
            }
            in.setByteOrder(order == 'I' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
            int version = in.readUnsignedShort();
            return version == CLASSIC || version == BIG ? new TiffTags(in, version == BIG) : null;
        } finally {
            in.setByteOrder(ByteOrder.BIG_ENDIAN);
            in.seek(0);
        }
    }

    int orientation() {
        return value(TAG_ORIENTATION, Orientation.UPRIGHT);
    }

    boolean hasPremultipliedAlpha() {
        return value(TAG_EXTRA_SAMPLES, EXTRA_SAMPLES_UNSPECIFIED) == EXTRA_SAMPLES_ASSOCIATED_ALPHA;
    }

    private int value(int tag, int otherwise) {
        return values.getOrDefault(tag, otherwise);
    }

    private int bits() {
        return value(TAG_BITS_PER_SAMPLE, 1);
    }

    private int colors() {
        return value(TAG_PHOTOMETRIC_INTERPRETATION, PHOTOMETRIC_INTERPRETATION_BLACK_IS_ZERO);
    }

    private int compression() {
        return value(TAG_COMPRESSION, COMPRESSION_NONE);
    }

    private boolean hasAlpha() {
        return values.containsKey(TAG_EXTRA_SAMPLES);
    }

    /** What every reader would refuse or get wrong, or null. */
    @Nullable
    String unsupported() {
        boolean wholeBytes = bits() == 8 || bits() == 16;
        if (OTHER_COMPRESSIONS.containsKey(compression())) {
            return OTHER_COMPRESSIONS.get(compression()) + " compression";
        } else if (colors() > PHOTOMETRIC_INTERPRETATION_CIELAB
                || colors() == PHOTOMETRIC_INTERPRETATION_TRANSPARENCY_MASK) {
            return "the photometric interpretation " + colors();
        } else if (value(TAG_SAMPLE_FORMAT, 0) == SAMPLE_FORMAT_SIGNED_INTEGER) {
            return "signed samples";
        } else if (colors() == PHOTOMETRIC_INTERPRETATION_CMYK && !wholeBytes) {
            return "CMYK of " + bits() + " bits";
        } else if (colors() == PHOTOMETRIC_INTERPRETATION_CMYK && hasPremultipliedAlpha()) {
            return "CMYK and premultiplied alpha";
        } else if (bits() > 16 && bits() % 32 != 0) {
            return "samples of " + bits() + " bits";
        } else if (isPackedRgb() && value(TAG_PLANAR_CONFIGURATION, 0) == PLANAR_CONFIGURATION_PLANAR) {
            return "planes of " + bits() + " bits";
        } else if (colors() == PHOTOMETRIC_INTERPRETATION_CIELAB && bits() != 8) {
            return "Lab of " + bits() + " bits";
        } else if (compression() == COMPRESSION_JPEG && hasAlpha()) {
            return "alpha under JPEG compression";
        } else if (hasAlpha() && bits() % 8 != 0 && !isPackedRgb()) {
            return "alpha of " + bits() + " bits";
        } else if (isPackedRgb() && needingPlugIn() != null) {
            return "RGB of " + bits() + " bits and " + needingPlugIn();
        }
        return null;
    }

    private boolean isPackedRgb() {
        return colors() == PHOTOMETRIC_INTERPRETATION_RGB && bits() < 8;
    }

    /** What the JDK's reader would refuse or get wrong, and TwelveMonkeys' gets right, or null. */
    @Nullable
    String needingPlugIn() {
        if (big) {
            return "the BigTIFF layout";
        } else if (bits() > 8 && bits() % 16 != 0) {
            return "samples of " + bits() + " bits";
        } else if (value(TAG_PREDICTOR, PREDICTOR_NONE) != PREDICTOR_NONE && bits() != 8) {
            return "a predictor on samples of " + bits() + " bits";
        } else if (value(TAG_SAMPLE_FORMAT, 0) == SAMPLE_FORMAT_FLOATING_POINT && bits() == 16) {
            return "floating-point samples of 16 bits";
        } else if (colors() == PHOTOMETRIC_INTERPRETATION_CMYK
                && (bits() != 8 || hasAlpha() || compression() == COMPRESSION_JPEG)) {
            return "CMYK that has 16 bits, alpha or JPEG compression";
        } else if (colors() == PHOTOMETRIC_INTERPRETATION_Y_CB_CR && compression() != COMPRESSION_JPEG) {
            return "YCbCr outside JPEG compression";
        }
        return null;
    }
}
