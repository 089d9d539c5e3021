package dev.spelunk.pixman;

import static dev.spelunk.pixman.Pictures.hex;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.awt.image.DataBuffer;
import java.awt.image.IndexColorModel;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.stream.ImageOutputStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FilesTest {
    @TempDir
    Path folder;

    private static Image load(byte[] bytes) {
        return Image.load(new ByteArrayInputStream(bytes));
    }

    private static Image load(String text) {
        return load(text.getBytes(ISO_8859_1));
    }

    @Test
    void ppmHoldsPremultipliedColoursAndPngStraightOnes() throws IOException {
        Image image = Pictures.of(2, 0x80804000, 0xff010203);
        image.save(folder.resolve("a.ppm"));
        image.save(folder.resolve("a.PNG"));
        assertThat(Files.readString(folder.resolve("a.ppm"), ISO_8859_1)).isEqualTo("P6\n2 1\n255\n\200\100\0\1\2\3");
        assertThat(ImageIO.read(folder.resolve("a.PNG").toFile()).getRGB(0, 0, 2, 1, null, 0, 2))
                .containsExactly(0x80ff8000, 0xff010203);
        assertThat(hex(Image.load(folder.resolve("a.ppm")))).isEqualTo("ff804000 ff010203");
    }

    @Test
    void aPngKeepsEveryPixel() throws IOException {
        Image image = Pictures.noise(PixelFormat.A8R8G8B8, 300, 200, 1);
        Path file = folder.resolve("noise.png");
        image.save(file);
        assertThat(Arrays.equals(
                        Image.load(file).pixels().toArray(), image.pixels().toArray()))
                .isTrue();
        assertThat(Arrays.equals(
                        BufferedImages.toImage(ImageIO.read(file.toFile()))
                                .pixels()
                                .toArray(),
                        image.pixels().toArray()))
                .isTrue();
    }

    @Test
    void aTranslucentSrgbImageIsSavedWithItsColour() throws IOException {
        Image image = Image.create(PixelFormat.A8R8G8B8_SRGB, 1, 1);
        image.fill(new Color(1, 0.216, 0, 0.25));
        image.save(folder.resolve("a.png"));
        assertThat(Pictures.distance(
                        ImageIO.read(folder.resolve("a.png").toFile()).getRGB(0, 0), 0x40ff8000))
                .isLessThanOrEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "P6 2 1 255 \n \0\377\200\0",
                "P6\n# a comment\n2\t1 #x\n255# more\n\n \0\377\200\0",
                "P6\r\n2 1\r\n255\r\n\n \0\377\200\0",
                "P6 2 1 255\r\n \0\377\200\0",
                "P3\n2 1\n255\n10 32 0 # dark\n255 128 000",
                "\357\273\277P3 2 1 1000 40 125 0 1000 502 0\r\n",
                "P6 2 1 65535\n\n\n  \0\0\377\377\200\200\0\0"
            })
    void loadsEachSpellingOfAPpm(String text) {
        assertThat(hex(load(text))).isEqualTo("ff0a2000 ffff8000");
    }

    @ParameterizedTest
    @CsvSource({
        "P6 20000 20000 255 x, over the limit",
        "P6 40000 1 255 x, 1 to 32766",
        "P6 99999999999999999999 1 255 x, too many digits",
        "P6 0 1 255 x, not 0x1",
        "P6 -1 1 255 x, has '-'",
        "P6 2 1 255 abc, ends before",
        "P3 1 1 9 1 2, ends before",
        "P3 1 1 9 1 2 10, over the header's",
        "P3 1 1 0 0 0 0, from 1 to 65535",
        "P3 1 1 9 1.5 1 1, has '.'",
        "P7, neither",
        "'', neither"
    })
    void saysWhatIsWrongWithAPpm(String text, String cause) {
        assertThatThrownBy(() -> load(text))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(cause);
    }

    private static Stream<ImageTypeSpecifier> kindsOfPng() {
        ColorSpace rgb = ColorSpace.getInstance(ColorSpace.CS_sRGB);
        int[] colors = new Random(2).ints(256).toArray();
        return Stream.of(
                        Stream.of(1, 2, 4, 8, 16)
                                .map(bits -> ImageTypeSpecifier.createGrayscale(
                                        bits, bits == 16 ? DataBuffer.TYPE_USHORT : DataBuffer.TYPE_BYTE, false)),
                        Stream.of(1, 2, 4, 8)
                                .map(bits ->
                                        new IndexColorModel(bits, 1 << bits, colors, 0, true, -1, DataBuffer.TYPE_BYTE))
                                .map(model -> new ImageTypeSpecifier(model, model.createCompatibleSampleModel(1, 1))),
                        Stream.of(DataBuffer.TYPE_BYTE, DataBuffer.TYPE_USHORT)
                                .flatMap(type -> Stream.of(
                                        ImageTypeSpecifier.createInterleaved(
                                                ColorSpace.getInstance(ColorSpace.CS_GRAY),
                                                new int[] {0, 1},
                                                type,
                                                true,
                                                false),
                                        ImageTypeSpecifier.createInterleaved(
                                                rgb, new int[] {0, 1, 2}, type, false, false),
                                        ImageTypeSpecifier.createInterleaved(
                                                rgb, new int[] {0, 1, 2, 3}, type, true, false))))
                .flatMap(kinds -> kinds);
    }

    private byte[] png(BufferedImage image, boolean interlaced) throws IOException {
        ImageWriter writer = ImageIO.getImageWritersByFormatName("png").next();
        ImageWriteParam options = writer.getDefaultWriteParam();
        options.setProgressiveMode(interlaced ? ImageWriteParam.MODE_DEFAULT : ImageWriteParam.MODE_DISABLED);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ImageOutputStream out = new javax.imageio.stream.MemoryCacheImageOutputStream(bytes)) {
            writer.setOutput(out);
            writer.write(null, new IIOImage(image, null, null), options);
        }
        return bytes.toByteArray();
    }

    @ParameterizedTest
    @MethodSource("kindsOfPng")
    void loadsEachKindOfPngThatImageIoWrites(ImageTypeSpecifier kind) throws IOException {
        Random random = new Random(3);
        for (int width : new int[] {3, 21}) {
            BufferedImage image = kind.createBufferedImage(width, 13);
            int[] samples = random.ints(width * 13L * kind.getNumBands(), 0, 1 << kind.getBitsPerBand(0))
                    .toArray();
            image.getRaster().setPixels(0, 0, width, 13, samples);
            assertThat(hex(load(png(image, false))))
                    .isEqualTo(hex(load(png(image, true))))
                    .isEqualTo(hex(BufferedImages.toImage(image)));
        }
    }

    @Test
    void aGreyIsNotBrightenedAndAColourKeyIsClear() throws IOException {
        BufferedImage grey = new BufferedImage(2, 1, BufferedImage.TYPE_USHORT_GRAY);
        grey.getRaster().setPixels(0, 0, 2, 1, new int[] {0x4040, 0x4041});
        byte[] plain = png(grey, false);
        assertThat(hex(load(plain))).isEqualTo("ff404040 ff404040");
        ByteBuffer keyed = ByteBuffer.allocate(plain.length + 14)
                .put(plain, 0, 33)
                .putInt(2)
                .put("tRNS@A".getBytes(ISO_8859_1))
                .putInt(0)
                .put(plain, 33, plain.length - 33);
        assertThat(hex(load(withSum(keyed.array(), 37, 6)))).isEqualTo("ff404040 00000000");
    }

    private static byte[] withSum(byte[] png, int start, int length) {
        CRC32 sum = new CRC32();
        sum.update(png, start, length);
        ByteBuffer.wrap(png).putInt(start + length, (int) sum.getValue());
        return png;
    }

    @Test
    void aDamagedPngIsRefused() throws IOException {
        byte[] good = png(BufferedImages.from(Pictures.noise(PixelFormat.A8R8G8B8, 4, 4, 4)), true);
        assertThatThrownBy(() -> load(withSum(
                        ByteBuffer.wrap(good.clone())
                                .putInt(16, -1)
                                .putInt(20, -1)
                                .array(),
                        12,
                        17)))
                .hasMessageContaining("4294967295x4294967295 pixels, over the limit");
        // The last twelve bytes are the end marker, which is not needed.
        for (int i = 0; i < good.length - 12; i++) {
            byte[] flipped = good.clone();
            flipped[i] ^= 0x14;
            for (byte[] bad : List.of(flipped, Arrays.copyOf(good, i))) {
                assertThatThrownBy(() -> load(bad), "byte %d", i)
                        .isInstanceOf(IllegalArgumentException.class)
                        .hasMessageStartingWith("the stream: ");
            }
        }
    }

    @Test
    void aFailureNamesTheFileAndCostsNeitherItsContentsNorADescriptor() throws IOException {
        Path file = Files.writeString(folder.resolve("old.png"), "old");
        Image image = Pictures.blank(1, 1);
        assertThatThrownBy(() -> Image.load(folder.resolve("none.png")))
                .isInstanceOf(ErrnoException.class)
                .hasMessageContaining("none.png");
        int descriptors = Rig.openDescriptors();
        assertThatThrownBy(() -> Image.load(folder))
                .isInstanceOf(ErrnoException.class)
                .hasMessageContaining("EISDIR");
        assertThatThrownBy(() -> Image.load(file))
                .hasMessageStartingWith(file + ": it is in none of the formats bmp, btf, btiff, gif,");
        assertThatThrownBy(() -> image.save(folder.resolve("a.webp"))).hasMessageContaining("'webp' is none of bmp,");
        image.close();
        assertThatThrownBy(() -> image.save(file)).isInstanceOf(IllegalStateException.class);
        assertThat(file).hasContent("old");
        assertThat(Rig.openDescriptors()).isLessThanOrEqualTo(descriptors);
    }

    @Test
    void convertsToAndFromJava2d() {
        BufferedImage copy = BufferedImages.from(Pictures.of(3, 0, 0x80800000, 0xff123456));
        assertThat(copy.getRGB(1, 0)).isEqualTo(0x80ff0000);
        assertThat(hex(BufferedImages.toImage(copy.getSubimage(1, 0, 2, 1)))).isEqualTo("80800000 ff123456");
    }

    @Test
    void worksOnTheModulePathWithJavaBaseAlone() throws IOException {
        Path source = Files.writeString(folder.resolve("Main.java"), """
                import module dev.spelunk.pixman;
                import module java.base;
                public class Main {
                    void main(String[] args) {
                        Image canvas = Image.create(PixelFormat.A8R8G8B8, 200, 200);
                        canvas.composite(Operator.OVER, Image.solid(Color.WHITE));
                        canvas.mapPixels(p -> p - 1);
                        canvas.save(Path.of(args[0]));
                        IO.println(Image.load(Path.of(args[0])).pixel(9, 9) + " " + ModuleLayer.boot().findModule("java.desktop"));
                        try {
                            canvas.resize(9, 9).save(OutputStream.nullOutputStream(), "jpg");
                        } catch (IllegalArgumentException e) {
                            IO.println(e.getMessage());
                        }
                    }
                }
                """);
        Path bin = Path.of(System.getProperty("java.home"), "bin");
        String modules = Seq.of(Image.class, Fd.class, Seq.class, Nullable.class)
                .map(type -> Path.of(URI.create(
                        type.getProtectionDomain().getCodeSource().getLocation().toString())))
                .join(":");
        Command.of(bin.resolve("javac"), "-p", modules, "--add-modules", "dev.spelunk.pixman", source)
                .succeed();
        assertThat(Command.of(
                                bin.resolve("java"),
                                "-p",
                                modules,
                                "--limit-modules",
                                "dev.spelunk.pixman",
                                "--add-modules",
                                "dev.spelunk.pixman",
                                "--enable-native-access=dev.spelunk.libc,dev.spelunk.pixman",
                                "-cp",
                                folder,
                                "Main",
                                folder.resolve("a.png"))
                        .text())
                .startsWith("-2 Optional.empty\n")
                .contains("needs the module java.desktop");
    }
}
