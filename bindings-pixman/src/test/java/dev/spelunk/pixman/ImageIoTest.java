package dev.spelunk.pixman;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.spelunk.fun.IntSeq;
import java.awt.Transparency;
import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.awt.image.ComponentColorModel;
import java.awt.image.DataBuffer;
import java.awt.image.WritableRaster;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The formats and the images that come from {@code java.desktop}. */
class ImageIoTest {
    /** Six grey blocks, from dark to light, in two rows of three. */
    private static byte[] blocks(String format) {
        Image image = Pictures.blank(24, 16);
        image.generate((x, y) -> 0xff000000 | (y / 8 * 3 + x / 8) * 0x282828);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        image.save(out, format);
        return out.toByteArray();
    }

    private static String order(Image image) {
        return IntSeq.range(4, image.height(), 8)
                .mapToObj(y -> IntSeq.range(4, image.width(), 8)
                        .mapToObj(x -> ((image.pixel(x, y) & 0xff) + 3) / 0x28)
                        .join(""))
                .join(" ");
    }

    private static Image load(byte[] file) {
        return Image.load(new ByteArrayInputStream(file));
    }

    @ParameterizedTest
    @ValueSource(strings = {"png", "ppm", "JPG", "gif", "bmp", "tiff"})
    void aStreamKeepsWhatFollowsAnImage(String format) throws IOException {
        ByteArrayOutputStream two = new ByteArrayOutputStream();
        two.write(blocks(format));
        two.write(blocks(format));
        two.write('!');
        InputStream marking = new ByteArrayInputStream(two.toByteArray());
        for (InputStream in : List.of(marking, new PushbackInputStream(new ByteArrayInputStream(two.toByteArray())))) {
            assertThat(List.of(order(Image.load(in)), order(Image.load(in)))).containsOnly("012 345");
            assertThat(in.readAllBytes()).containsExactly('!');
        }
    }

    @ParameterizedTest
    @CsvSource({
        "1, 012 345",
        "2, 210 543",
        "3, 543 210",
        "4, 345 012",
        "5, 03 14 25",
        "6, 30 41 52",
        "7, 52 41 30",
        "8, 25 14 03",
        "9, 012 345"
    })
    void aJpegIsTurnedUpright(short orientation, String expected) {
        byte[] jpeg = blocks("jpg");
        boolean little = orientation % 2 == 0;
        ByteBuffer file = ByteBuffer.allocate(jpeg.length + 36).put(jpeg, 0, 2).putInt(0xffe10022);
        file.put(("Exif\0\0" + (little ? "II" : "MM")).getBytes(ISO_8859_1))
                .order(little ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
        file.putChar('*')
                .putInt(8)
                .putChar('\1')
                .putChar('\u0112')
                .putChar('\3')
                .putInt(1)
                .putShort(orientation)
                .put(new byte[6]);
        assertThat(order(load(file.put(jpeg, 2, jpeg.length - 2).array()))).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(strings = {"jpg", "gif", "bmp", "tif"})
    void aDamagedFileLoadsOrIsRefusedAndACutOneIsRefused(String format) {
        byte[] whole = blocks(format);
        Random random = new Random(5);
        for (int round = 0; round < 300; round++) {
            byte[] damaged = whole.clone();
            damaged[random.nextInt(Math.min(whole.length, 700))] = (byte) random.nextInt(-1, 64);
            Throwable thrown = catchThrowable(() -> load(damaged).close());
            assertThat(thrown == null || thrown instanceof IllegalArgumentException)
                    .as("%s", thrown)
                    .isTrue();
        }
        assertThatThrownBy(() -> load(Arrays.copyOf(whole, whole.length - 20)))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("the file ends before the image does");
    }

    @Test
    void theLimitHoldsBeforeDecoding() {
        byte[] jpeg = blocks("jpg");
        ByteBuffer.wrap(jpeg).putInt(new String(jpeg, ISO_8859_1).indexOf("\u00ff\u00c0") + 5, 20_000 * 0x10001);
        byte[] gif = blocks("gif");
        ByteBuffer.wrap(gif)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(new String(gif, ISO_8859_1).indexOf(",\0\0\0\0") + 5, 20_000 * 0x10001);
        for (byte[] file : List.of(jpeg, gif)) {
            assertThatThrownBy(() -> load(file)).hasMessageContaining("20000x20000 pixels, over the limit");
        }
    }

    @ParameterizedTest
    @ValueSource(
            ints = {
                DataBuffer.TYPE_BYTE,
                DataBuffer.TYPE_USHORT,
                DataBuffer.TYPE_SHORT,
                DataBuffer.TYPE_INT,
                DataBuffer.TYPE_FLOAT,
                DataBuffer.TYPE_DOUBLE
            })
    void everyLevelOfEverySampleTypeIsKept(int type) {
        double most = new double[] {0xff, 0xffff, 0x7fff, 0xffffffffL, 1, 1}[type];
        for (int space : new int[] {ColorSpace.CS_GRAY, ColorSpace.CS_sRGB}) {
            var model = new ComponentColorModel(ColorSpace.getInstance(space), false, false, Transparency.OPAQUE, type);
            WritableRaster raster = model.createCompatibleWritableRaster(256, 1);
            for (int i = 0; i < 256 * raster.getNumBands(); i++) {
                double sample = (i % 256) * most / 255;
                raster.setSample(i % 256, 0, i / 256, most == 1 ? sample : (int) Math.round(sample));
            }
            assertThat(BufferedImages.toImage(new BufferedImage(model, raster, false, null))
                            .row(0))
                    .isEqualTo(IntSeq.range(0, 256)
                            .map(level -> 0xff000000 | level * 0x010101)
                            .toArray());
        }
    }

    @Test
    void aPartOfABgrImageIsCopiedAndAnOpaqueImageIsAJpeg() throws IOException {
        BufferedImage photo = new BufferedImage(4, 3, BufferedImage.TYPE_3BYTE_BGR);
        IntSeq.range(0, 12).forEach(i -> photo.setRGB(i % 4, i / 4, 0x102030 + i));
        assertThat(Pictures.hex(BufferedImages.toImage(photo.getSubimage(2, 1, 2, 2))))
                .isEqualTo("ff102036 ff102037 ff10203a ff10203b");
        for (BufferedImage opaque : List.of(
                BufferedImages.from(Image.create(PixelFormat.R5G6B5, 8, 8)),
                BufferedImages.withoutAlpha(Pictures.blank(8, 8)))) {
            assertThat(ImageIO.write(opaque, "jpg", new ByteArrayOutputStream()))
                    .isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 4, 40})
    void aPngIsNoLargerThanImageIos(int noise) throws IOException {
        Random random = new Random(1);
        Image image = Image.create(PixelFormat.X8R8G8B8, 600, 400);
        image.generate((x, y) -> (x / 3 << 16 | y / 2 << 8 | (x + y) / 5) + random.nextInt(noise + 1) * 0x010101);
        ByteArrayOutputStream ours = new ByteArrayOutputStream();
        image.save(ours, "png");
        ByteArrayOutputStream theirs = new ByteArrayOutputStream();
        ImageIO.write(BufferedImages.from(image), "png", theirs);
        assertThat(ours.size()).isLessThanOrEqualTo(theirs.size());
        assertThat(ImageIO.read(new ByteArrayInputStream(ours.toByteArray())).getRGB(0, 0, 600, 400, null, 0, 600))
                .isEqualTo(image.pixels().toArray());
    }
}
