package dev.spelunk.pixman.internal.files;

import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.ComponentColorModel;
import java.awt.image.DirectColorModel;
import java.awt.image.Raster;
import java.io.IOException;
import java.nio.ByteOrder;
import javax.imageio.ImageReader;
import javax.imageio.metadata.IIOMetadata;
import javax.imageio.stream.ImageInputStream;
import org.w3c.dom.Element;

/** Adds to a decoded picture what its file says and ImageIO's reader leaves out. */
final class Repairs {
    private static final int BMP_INFO_HEADER_AT = 14;
    private static final int BMP_ALPHA_MASK_AT = 66;

    private Repairs() {}

    /** A GIF's frame may cover only a part of the picture, and the rest is transparent. */
    static BufferedImage onGifCanvas(BufferedImage frame, ImageReader reader) throws IOException {
        IIOMetadata file = reader.getStreamMetadata();
        int left = number(reader.getImageMetadata(0), "ImageDescriptor", "imageLeftPosition");
        int top = number(reader.getImageMetadata(0), "ImageDescriptor", "imageTopPosition");
        int width = Math.max(left + frame.getWidth(), number(file, "LogicalScreenDescriptor", "logicalScreenWidth"));
        int height = Math.max(top + frame.getHeight(), number(file, "LogicalScreenDescriptor", "logicalScreenHeight"));
        if (width == frame.getWidth() && height == frame.getHeight()) {
            return frame;
        }
        ImageFiles.requireLoadable(width, height);
        BufferedImage canvas = new BufferedImage(width, height, BufferedImage.TYPE_INT_ARGB);
        int[] row = new int[frame.getWidth()];
        for (int y = 0; y < frame.getHeight(); y++) {
            canvas.setRGB(
                    left, top + y, row.length, 1, frame.getRGB(0, y, row.length, 1, row, 0, row.length), 0, row.length);
        }
        return canvas;
    }

    private static int number(IIOMetadata metadata, String node, String attribute) {
        Element tree = (Element) metadata.getAsTree(metadata.getNativeMetadataFormatName());
        String text = ((Element) tree.getElementsByTagName(node).item(0)).getAttribute(attribute);
        return text.isEmpty() ? 0 : Integer.parseInt(text);
    }

    /** The JDK reads the alpha of a BMP with 16 bits a pixel, but does not use it. */
    static BufferedImage withBmpAlpha(BufferedImage picture, ImageInputStream file) throws IOException {
        if (!(picture.getColorModel() instanceof DirectColorModel model) || model.getPixelSize() != Short.SIZE) {
            return picture;
        }
        long end = file.getStreamPosition();
        file.setByteOrder(ByteOrder.LITTLE_ENDIAN);
        file.seek(BMP_INFO_HEADER_AT);
        int alpha = 0;
        if (BMP_INFO_HEADER_AT + file.readInt() > BMP_ALPHA_MASK_AT) {
            file.seek(BMP_ALPHA_MASK_AT);
            alpha = file.readUnsignedShort();
        }
        file.seek(end);
        if (alpha == 0) {
            return picture;
        }
        DirectColorModel whole =
                new DirectColorModel(Short.SIZE, model.getRedMask(), model.getGreenMask(), model.getBlueMask(), alpha);
        int width = picture.getWidth();
        return new BufferedImage(
                whole,
                Raster.createPackedRaster(
                        picture.getRaster().getDataBuffer(), width, picture.getHeight(), width, whole.getMasks(), null),
                false,
                null);
    }

    /** TwelveMonkeys gives a TIFF's premultiplied samples as they are, but may call them straight. */
    static BufferedImage asPremultiplied(BufferedImage picture) {
        ColorModel model = picture.getColorModel();
        if (!(model instanceof ComponentColorModel) || !model.hasAlpha() || model.isAlphaPremultiplied()) {
            return picture;
        }
        ColorModel premultiplied = new ComponentColorModel(
                model.getColorSpace(),
                model.getComponentSize(),
                true,
                true,
                model.getTransparency(),
                model.getTransferType());
        return new BufferedImage(premultiplied, picture.getRaster(), true, null);
    }
}
