package dev.spelunk.pixman;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.awt.color.ColorSpace;
import java.awt.color.ICC_Profile;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.DeflaterInputStream;
import org.junit.jupiter.api.Test;

/** Files that no tool writes on purpose, and that have one right reading all the same. */
class OddFilesTest {
    private static final int GREY = 0;
    private static final int INDEXED = 3;

    private static Image load(byte[]... parts) {
        return Image.load(new ByteArrayInputStream(join(parts)));
    }

    private static byte[] join(byte[]... parts) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        List.of(parts).forEach(all::writeBytes);
        return all.toByteArray();
    }

    private static byte[] hex(String digits) {
        return HexFormat.of().parseHex(digits);
    }

    private static byte[] chunk(String type, byte[] data) {
        byte[] body = join(type.getBytes(ISO_8859_1), data);
        CRC32 sum = new CRC32();
        sum.update(body);
        return ByteBuffer.allocate(body.length + 8)
                .putInt(data.length)
                .put(body)
                .putInt((int) sum.getValue())
                .array();
    }

    /** The pixel of a PNG whose one sample is 5. */
    private static int png(int colorType, byte[] extra) throws IOException {
        byte[] pixels = new DeflaterInputStream(new ByteArrayInputStream(hex("0005"))).readAllBytes();
        byte[] header = chunk("IHDR", hex("0000000100000001080" + colorType + "000000"));
        try (Image image =
                load(hex("89504e470d0a1a0a"), header, extra, chunk("IDAT", pixels), chunk("IEND", hex("")))) {
            return image.pixel(0, 0);
        }
    }

    @Test
    void aPngIsReadAsItsSpecificationSays() throws IOException {
        assertThat(png(INDEXED, chunk("PLTE", hex("ffffff")))).isEqualTo(0xff000000);
        assertThat(png(GREY, chunk("tRNS", hex("ff05")))).isZero();
        assertThat(png(GREY, chunk("xyZw", hex("")))).isEqualTo(0xff050505);
        assertThatThrownBy(() -> png(GREY, chunk("XyZw", hex("")))).hasMessageContaining("critical chunk XyZw");
        assertThatThrownBy(() -> png(INDEXED, hex(""))).hasMessageContaining("no palette");
    }

    private static byte[] segment(int marker, String name, byte[]... data) {
        byte[] body = join(name.getBytes(ISO_8859_1), join(data));
        return ByteBuffer.allocate(body.length + 4)
                .putShort((short) marker)
                .putShort((short) (body.length + 2))
                .put(body)
                .array();
    }

    private static byte[] profile(String numberAndCount, byte[] data) {
        return segment(0xffe2, "ICC_PROFILE\0", hex(numberAndCount), data);
    }

    /** A JPEG of 16x8 pixels in one colour, with more segments after its first. */
    private static Image jpeg(byte[]... segments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (Image image = Pictures.blank(16, 8)) {
            image.fill(Color.rgb(0xc83228));
            image.save(out, "jpg");
        }
        byte[] plain = out.toByteArray();
        return load(Arrays.copyOf(plain, 20), join(segments), Arrays.copyOfRange(plain, 20, plain.length));
    }

    @Test
    void aJpegWithABrokenProfileLoadsWithoutIt() {
        byte[] rgb = ICC_Profile.getInstance(ColorSpace.CS_sRGB).getData();
        for (byte[] odd : List.of(
                join(profile("0101", rgb), profile("0101", rgb)),
                join(
                        profile("0102", Arrays.copyOf(rgb, 200)),
                        profile("0203", Arrays.copyOfRange(rgb, 200, rgb.length))),
                profile("0101", hex("")),
                profile("0101", hex("00112233")),
                profile("0101", ICC_Profile.getInstance(ColorSpace.CS_GRAY).getData()))) {
            try (Image image = jpeg(odd);
                    Image plain = jpeg()) {
                assertThat(image.pixels().toArray()).isEqualTo(plain.pixels().toArray());
            }
        }
    }

    @Test
    void theFirstExifSegmentGivesTheOrientation() {
        byte[] turned = segment(0xffe1, "Exif\0\0", hex("4d4d002a000000080001011200030000000100060000"));
        byte[] silent = segment(0xffe1, "Exif\0\0", hex("4d4d002a000000080000"));
        try (Image image = jpeg(turned, silent)) {
            assertThat(image.bounds()).isEqualTo(new Box(0, 0, 8, 16));
        }
    }
}
