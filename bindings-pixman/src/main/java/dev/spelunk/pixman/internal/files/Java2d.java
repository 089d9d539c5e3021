package dev.spelunk.pixman.internal.files;

import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.internal.format.Argb;
import dev.spelunk.pixman.internal.rows.Bands;
import java.awt.color.ColorSpace;
import java.awt.color.ICC_ColorSpace;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.ComponentColorModel;
import java.awt.image.ComponentSampleModel;
import java.awt.image.DataBuffer;
import java.awt.image.DataBufferByte;
import java.awt.image.Raster;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Pixels to and from a {@code BufferedImage}. */
public final class Java2d {
    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int OPAQUE = 0xff000000;

    private static final ColorModel RGB_BYTES = new ComponentColorModel(
            ColorSpace.getInstance(ColorSpace.CS_sRGB), false, false, ColorModel.OPAQUE, DataBuffer.TYPE_BYTE);

    private Java2d() {}

    /** The type is one of those with an int for a pixel. */
    public static BufferedImage copy(Image image, int type) {
        BufferedImage copy = new BufferedImage(image.width(), image.height(), type);
        for (int y = 0; y < image.height(); y++) {
            int[] row = image.row(y);
            if (type == BufferedImage.TYPE_INT_ARGB) {
                Arrays.setAll(row, x -> Argb.unpremultiply(row[x]));
            }
            copy.getRaster().setDataElements(0, y, row.length, 1, row);
        }
        return copy;
    }

    public static void copy(BufferedImage source, Image image) {
        // Other types go through a colour model, which is not safe for threads.
        boolean shared = hasThreeBytes(source) || source.getType() == BufferedImage.TYPE_INT_RGB;
        Bands.run(image.bounds(), shared, (top, rows) -> {
            int[] row = new int[source.getWidth()];
            for (int y = top; y < top + rows; y++) {
                read(source, y, row);
                image.setRow(y, row);
            }
        });
    }

    private static void read(BufferedImage source, int y, int[] row) {
        ColorModel model = source.getColorModel();
        ColorSpace space = model.getColorSpace();
        if (source.getType() == BufferedImage.TYPE_INT_ARGB_PRE) {
            source.getRaster().getDataElements(0, y, row.length, 1, row);
        } else if (source.getType() == BufferedImage.TYPE_INT_RGB) {
            source.getRaster().getDataElements(0, y, row.length, 1, row);
            Arrays.setAll(row, x -> row[x] | OPAQUE);
        } else if (hasThreeBytes(source)) {
            readThreeBytes(source.getRaster(), y, row);
        } else if (model instanceof ComponentColorModel
                && (space.isCS_sRGB() || space.getType() == ColorSpace.TYPE_GRAY || isPlainInk(space))) {
            readComponents(source.getRaster(), model, y, row);
        } else {
            source.getRGB(0, y, row.length, 1, row, 0, row.length);
            Arrays.setAll(row, x -> Argb.premultiply(row[x]));
        }
    }

    /** CMYK without a profile. The JDK would take what the inks leave of white for linear light, and wash it out. */
    private static boolean isPlainInk(ColorSpace space) {
        return space.getType() == ColorSpace.TYPE_CMYK && !(space instanceof ICC_ColorSpace);
    }

    /** Red, green and blue in that order, into which the JDK's JPEG reader copies whole rows, and not each byte by itself. */
    static BufferedImage rgbBytes(int width, int height) {
        return new BufferedImage(
                RGB_BYTES, Raster.createInterleavedRaster(DataBuffer.TYPE_BYTE, width, height, 3, null), false, null);
    }

    @SuppressWarnings("ReferenceEquality") // Only rgbBytes uses this very model, so the layout is known too.
    private static boolean hasThreeBytes(BufferedImage source) {
        return source.getType() == BufferedImage.TYPE_3BYTE_BGR || source.getColorModel() == RGB_BYTES;
    }

    /** Each pixel but the last comes as one word, with a byte of the next. */
    private static void readThreeBytes(Raster raster, int y, int[] row) {
        byte[] bytes = ((DataBufferByte) raster.getDataBuffer()).getData();
        ComponentSampleModel layout = (ComponentSampleModel) raster.getSampleModel();
        boolean redFirst = layout.getBandOffsets()[0] < layout.getBandOffsets()[2];
        int start = raster.getDataBuffer().getOffset()
                + layout.getOffset(
                        -raster.getSampleModelTranslateX(), y - raster.getSampleModelTranslateY(), redFirst ? 0 : 2);
        int last = row.length - 1;
        for (int x = 0; x < last; x++) {
            row[x] = (int) WORD.get(bytes, start + 3 * x);
        }
        int at = start + 3 * last;
        row[last] = (bytes[at + 2] & 0xff) << 16 | (bytes[at + 1] & 0xff) << 8 | bytes[at] & 0xff;
        for (int x = 0; x < row.length; x++) {
            row[x] = OPAQUE | (redFirst ? Integer.reverseBytes(row[x]) >>> Byte.SIZE : row[x]);
        }
    }

    /** Not getRGB: that takes greys as linear light and brightens them, and cannot scale 32 bits. */
    private static void readComponents(Raster raster, ColorModel model, int y, int[] row) {
        int bands = model.getNumComponents();
        double[] samples = raster.getPixels(0, y, row.length, 1, (double[]) null);
        int[] levels = new int[bands];
        double[] scales = new double[bands];
        Arrays.setAll(
                scales,
                band -> 255
                        / switch (model.getTransferType()) {
                            case DataBuffer.TYPE_FLOAT, DataBuffer.TYPE_DOUBLE -> 1.0;
                            case DataBuffer.TYPE_SHORT -> (double) Short.MAX_VALUE;
                            default -> Math.pow(2, model.getComponentSize(band)) - 1;
                        });
        boolean inks = model.getColorSpace().getType() == ColorSpace.TYPE_CMYK;
        boolean unsigned = model.getTransferType() == DataBuffer.TYPE_INT;
        for (int x = 0; x < row.length; x++) {
            for (int band = 0; band < bands; band++) {
                double sample = samples[x * bands + band];
                levels[band] = Math.clamp(
                        (int) ((unsigned && sample < 0 ? sample + 0x1p32 : sample) * scales[band] + 0.5), 0, 0xff);
            }
            for (int band = 0; inks && band < 3; band++) {
                levels[band] = ((0xff - levels[band]) * (0xff - levels[3]) + 0x7f) / 0xff;
            }
            int rgb = bands < 3 ? levels[0] * 0x010101 : levels[0] << 16 | levels[1] << 8 | levels[2];
            int pixel = (model.hasAlpha() ? levels[bands - 1] << 24 : OPAQUE) | rgb;
            row[x] = model.isAlphaPremultiplied() ? pixel : Argb.premultiply(pixel);
        }
    }
}
