package dev.spelunk.pixman;

import static dev.spelunk.pixman.Pictures.any;
import static dev.spelunk.pixman.Pictures.blank;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.spelunk.fun.Seq;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What has to hold of filtering, resizing, dithering and filling, whatever the format and the parameters. */
class RightPixelsTest {
    private static final PixelFormat[] DRAWABLE = Arrays.stream(PixelFormat.values())
            .filter(format -> !format.name().matches("Y.*|[CG]\\d"))
            .toArray(PixelFormat[]::new);

    private final Random random = new Random(22);

    private PixelFilter anyFilter() {
        double x = Math.pow(100, random.nextDouble());
        double y = Math.pow(100, random.nextDouble());
        int side = random.nextInt(1, 400);
        double[] even = new double[side * side];
        Arrays.fill(even, 1.0 / even.length);
        PixelFilter.Kernel[] kernels = PixelFilter.Kernel.values();
        PixelFilter.Kernel wide = any(random, Arrays.copyOfRange(kernels, 1, kernels.length));
        return switch (random.nextInt(6)) {
            case 0 -> PixelFilter.blur(x * 1.7);
            case 1 -> PixelFilter.downscale(x, y);
            case 2 -> PixelFilter.convolution(side, side, even);
            case 3 -> PixelFilter.convolution(3, 1, -x / 4, 1 + x / 2, -x / 4);
            case 4 -> PixelFilter.resample(x, y, any(random, kernels), wide);
            default -> PixelFilter.resample(x / 50, y / 50, wide, any(random, kernels));
        };
    }

    private Transform anyTransform() {
        Transform scaled = Transform.IDENTITY.scale(random.nextDouble(0.2, 9), random.nextDouble(0.2, 9));
        return random.nextInt(4) > 0 ? scaled : scaled.rotate(random.nextDouble(360));
    }

    private Image flat(PixelFormat format, int width, int height) {
        Image flat = Image.create(format, width, height);
        int alpha = random.nextBoolean() ? 0xff000000 : 0;
        int pixel = Color.argb(
                        random.nextInt() >>> random.nextInt(0, 4) & (random.nextBoolean() ? -1 : 0xff1f1f1f) | alpha)
                .toPixel();
        flat.generate((_, _) -> pixel);
        return flat;
    }

    @Test
    void aFlatPictureStaysFlatUnderEveryFilter() {
        for (int round = 0; round < 400; round++) {
            PixelFormat format = round % 5 == 0 ? PixelFormat.A8R8G8B8_SRGB : any(random, DRAWABLE);
            try (Image flat = flat(format, 5, 4);
                    Image out = Image.create(format, 2, 2)) {
                out.composite(
                        Operator.SRC,
                        flat.setRepeat(Repeat.PAD).setTransform(anyTransform()).setFilter(anyFilter()));
                assertThat(out.pixels().toArray())
                        .as("round %d, %s", round, format)
                        .containsOnly(flat.pixel(0, 0));
            }
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"A8R8G8B8_SRGB", "RGBA_FLOAT", "X2R10G10B10"})
    void aSmallKernelKeepsAFlatPictureOnAWideDestination(PixelFormat format) {
        for (int round = 0; round < 30; round++) {
            Image flat =
                    flat(round % 2 == 0 ? format : PixelFormat.A8R8G8B8, 1, 1).setRepeat(Repeat.PAD);
            Image out = Image.create(format, 1, 1);
            out.composite(Operator.SRC, flat);
            int plain = out.pixel(0, 0);
            out.composite(Operator.SRC, flat.setFilter(PixelFilter.blur(random.nextDouble(0.1, 2))));
            assertThat(out.pixel(0, 0)).as("round %d", round).isEqualTo(plain);
        }
    }

    @Test
    void noColourIsAboveItsAlphaAndAnOpaquePictureStaysOpaque() {
        for (int round = 0; round < 200; round++) {
            int[] inks = {0xffffffff, 0xff000000, round % 2 == 0 ? 0xff808080 : 0};
            try (Image logo = Image.create(round % 3 == 0 ? PixelFormat.RGBA_FLOAT : PixelFormat.A8R8G8B8, 12, 12);
                    Image out = blank(3, 3)) {
                logo.generate((_, _) -> inks[random.nextInt(inks.length)]);
                Image resized = logo.resize(random.nextInt(1, 30), random.nextInt(1, 30));
                out.composite(
                        Operator.SRC,
                        logo.setRepeat(Repeat.REFLECT)
                                .setTransform(anyTransform())
                                .setFilter(anyFilter()));
                for (int pixel : Seq.of(out, resized)
                        .flatMap(image -> image.pixels().boxed())
                        .toList()) {
                    assertThat(pixel >>> 24)
                            .as("round %d", round)
                            .isGreaterThanOrEqualTo(round % 2 == 0 ? 0xff : pixel & 0xff);
                }
            }
        }
    }

    @Test
    void aResizedFlatPictureIsFlatToItsBorder() {
        for (int round = 0; round < 200; round++) {
            PixelFormat format = any(random, DRAWABLE);
            int length = round < 4 ? Image.MAX_SIDE : random.nextInt(1, 90);
            try (Image flat = flat(format, round % 2 == 0 ? length : 7, round % 2 == 0 ? 7 : length);
                    Image resized = flat.setTransform(anyTransform())
                            .resizeToFill(random.nextInt(1, 40), random.nextInt(1, 40))) {
                assertThat(resized.pixels().toArray())
                        .as("round %d, %s", round, format)
                        .containsOnly(flat.pixel(0, 0));
            }
        }
    }

    @Test
    void stripesThatAreTooFineBecomeGreyAndAnEdgeStaysInPlace() {
        Image stripes = blank(1000, 600);
        for (int period : new int[] {2, 4, 6, 10}) {
            stripes.generate((x, y) -> (x + y) % period < period / 2 ? 0xffffffff : 0xff000000);
            int[] row = stripes.resize(97, 61).row(30);
            assertThat(Arrays.stream(row, 3, 94).map(pixel -> pixel & 0xff))
                    .allMatch(level -> Math.abs(level - 127) <= 2);
        }
        stripes.generate((x, _) -> x < 500 ? 0xff804020 : 0);
        int[] row = stripes.resize(101, 1).row(0);
        assertThat(row[50] >>> 24).isBetween(127, 128);
        assertThat(Arrays.stream(row))
                .as("no fringe")
                .allMatch(pixel -> Math.abs((pixel >> 16 & 0xff) - (pixel >>> 24) / 2) <= 1);
    }

    @Test
    void fittingAndFillingKeepTheProportionsAndTheSource() {
        Image flag = blank(300, 100).setTransform(Transform.IDENTITY.translate(100, 0));
        flag.generate((x, _) -> x >= 50 && x < 250 ? 0xff00ff00 : 0xffff0000);
        assertThat(flag.resizeToFit(60, 60).bounds()).isEqualTo(new Box(0, 0, 60, 20));
        assertThat(flag.resizeToFit(9000, 200).bounds()).isEqualTo(new Box(0, 0, 600, 200));
        assertThat(flag.resizeToFill(20, 20).pixels().toArray()).hasSize(400).containsOnly(0xff00ff00);
        assertThat(flag.resize(300, 100).row(7)).isEqualTo(flag.row(7));
        Image corner = blank(1, 1);
        corner.composite(Operator.SRC, flag);
        assertThat(corner.pixel(0, 0)).isEqualTo(0xff00ff00);
        assertThatThrownBy(() -> flag.resizeToFit(0, 5)).hasMessageContaining("not 0x5");
    }

    @ParameterizedTest
    @EnumSource(names = {"R5G6B5", "B5G6R5", "X1R5G5B5", "A4R4G4B4", "R3G3B2"})
    void ditheringKeepsALevelThatTheFormatLacks(PixelFormat format) {
        Color grey = Color.rgb(0x1e1e1e);
        List<Image> sources = Seq.of(PixelFormat.A8R8G8B8, PixelFormat.X8R8G8B8, PixelFormat.R8G8B8)
                .map(each -> Image.create(each, 64, 64))
                .tap(image -> image.fill(grey))
                .concat(List.of(Image.solid(grey)))
                .toList();
        for (Image source : sources) {
            for (Dither dither : List.of(Dither.BAYER, Dither.BLUE_NOISE)) {
                Image panel = Image.create(format, 64, 64).setDither(dither, 0, 0);
                panel.composite(random.nextBoolean() ? Operator.SRC : Operator.OVER, source);
                assertThat(panel.pixels().map(pixel -> pixel & 0xff).sum() / 4096.0)
                        .as("%s", source)
                        .isCloseTo(30, within(0.9));
            }
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"A8R8G8B8", "X8R8G8B8", "R5G6B5", "A8"})
    void fillsAndPixelsAreWhatPixmanDraws(PixelFormat format) {
        Image ours = Image.wrap(format, 50, 50, Arena.ofAuto().allocate(10_000, 4), 200);
        Image theirs = Image.create(format, 50, 50);
        for (Operator operator : List.of(Operator.SRC, Operator.OVER, Operator.ADD)) {
            List<Color> colors = Seq.times(200, i -> Color.argb(random.nextInt() | (i % 4 == 0 ? 0 : 0xff000000)))
                    .toList();
            List<Box> boxes = Seq.times(
                            200,
                            i -> new Box(
                                    random.nextInt(-9, 50),
                                    random.nextInt(-9, 50),
                                    random.nextInt(50 - i / 5),
                                    random.nextInt(50 - i / 5)))
                    .toList();
            ours.fillEach(operator, colors, boxes);
            Seq.from(colors)
                    .zip(boxes)
                    .forEach(each -> theirs.composite(operator, Image.solid(each.first()), each.second()));
            ours.setPixels(new int[] {3, 49}, new int[] {0, 49}, new int[] {0xff123456, 0xff654321});
            theirs.fill(Operator.OVER, Color.rgb(0x123456), new Box(3, 0, 1, 1));
            theirs.composite(Operator.SRC, Image.solid(Color.rgb(0x654321)), new Box(49, 49, 1, 1));
            assertThat(ours.pixels().toArray()).isEqualTo(theirs.pixels().toArray());
        }
        assertThatThrownBy(() -> ours.setPixels(new int[] {3, 50}, new int[2], new int[2]))
                .isInstanceOf(IndexOutOfBoundsException.class);
        assertThat(ours.row(0)).isEqualTo(theirs.row(0));
    }
}
