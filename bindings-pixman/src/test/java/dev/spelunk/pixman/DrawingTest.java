package dev.spelunk.pixman;

import static dev.spelunk.pixman.Pictures.art;
import static dev.spelunk.pixman.Pictures.blank;
import static dev.spelunk.pixman.Pictures.hex;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.IntSeq;
import dev.spelunk.fun.Seq;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class DrawingTest {
    private final Image white = Image.solid(Color.WHITE);

    /** The result is source × Fa + destination × Fb, where each factor is 0, 1, the other's alpha or its complement. */
    @ParameterizedTest
    @CsvSource({
        "CLEAR,0,0",
        "SRC,1,0",
        "DST,0,1",
        "OVER,1,1-a",
        "OVER_REVERSE,1-a,1",
        "IN,a,0",
        "IN_REVERSE,0,a",
        "OUT,1-a,0",
        "OUT_REVERSE,0,1-a",
        "ATOP,a,1-a",
        "ATOP_REVERSE,1-a,a",
        "XOR,1-a,1-a",
        "ADD,1,1"
    })
    void followsThePorterDuffFormula(Operator operator, String fa, String fb) {
        Image source = Pictures.noise(PixelFormat.A8R8G8B8, 500, 1, 1);
        Image canvas = Pictures.noise(PixelFormat.A8R8G8B8, 500, 1, 2);
        int[] before = canvas.row(0);
        canvas.composite(operator, source);
        for (int x = 0; x < before.length; x++) {
            int s = source.pixel(x, 0);
            int d = before[x];
            int expected = IntSeq.range(0, 32, 8)
                    .map(shift -> (int) Math.min(
                                    255,
                                    Math.round(
                                            (s >> shift & 0xff) * factor(fa, d) + (d >> shift & 0xff) * factor(fb, s)))
                            << shift)
                    .reduce(0, Integer::sum);
            assertThat(Pictures.distance(canvas.pixel(x, 0), expected)).isLessThanOrEqualTo(1);
        }
    }

    private static double factor(String formula, int other) {
        double alpha = (other >>> 24) / 255.0;
        return Map.of("0", 0.0, "1", 1.0, "a", alpha, "1-a", 1 - alpha).get(formula);
    }

    @Test
    void anImageDescribesItself() {
        try (Image pixels = Image.create(PixelFormat.A8, 3, 2);
                Image solid = Image.solid(Color.WHITE)) {
            assertThat(pixels).hasToString("a 3x2 image in A8");
            assertThat(solid).hasToString("a solid colour");
        }
    }

    @Test
    void premultipliesAColourButNotTwice() {
        Color half = Color.argb(0x80ff4000);
        Image canvas = blank(2, 1);
        canvas.fill(half);
        canvas.composite(
                Operator.SRC,
                Image.gradient(new Gradient.Linear(new Point(0, 0), new Point(9, 0), Gradient.evenly(half, half))),
                new Box(1, 0, 1, 1));
        assertThat(hex(canvas)).isEqualTo("80802000 80802000");
        assertThat(half.toPixel()).isEqualTo(0x80802000);
    }

    @Test
    void placesASpriteAndFillsARegion() {
        Image canvas = blank(4, 3);
        canvas.composite(Operator.OVER, Pictures.of(2, 0, -1, -1, -1), new Box(-1, 1, 9, 9));
        canvas.fill(Operator.OVER, Color.WHITE.withAlpha(0.5), Region.of(new Box(2, 0, 9, 1), new Box(3, 0, 1, 2)));
        assertThat(art(canvas)).isEqualTo("..++ #..+ #...");
        canvas.setClip(Region.EMPTY).fill(Color.WHITE);
        canvas.setClip(Region.of(new Box(1, 1, 1, 1))).fill(Color.WHITE);
        assertThat(art(canvas)).isEqualTo("..++ ##.+ #...");
    }

    @Test
    void readsItselfAsItWasBefore() {
        Image image = Pictures.of(1, 1, 2, 3, 4);
        image.composite(Operator.SRC, image, new Box(0, 1, 1, 3));
        assertThat(image.pixels().toArray()).containsExactly(1, 1, 2, 3);
        image.blit(image, image.bounds(), 0, 2);
        assertThat(image.pixels().toArray()).containsExactly(1, 1, 1, 1);
    }

    @Test
    void blitsWithinBothImages() {
        Image canvas = blank(3, 2);
        canvas.blit(Pictures.of(2, 1, 2, 3, 4), new Box(-1, 0, 9, 9), 1, -1);
        canvas.blit(canvas, new Box(Integer.MIN_VALUE, 0, Integer.MAX_VALUE, 9), Integer.MAX_VALUE, 0);
        assertThat(canvas.pixels().toArray()).containsExactly(0, 0, 3, 0, 0, 0);
        assertThatThrownBy(() -> canvas.blit(Image.create(PixelFormat.A8, 1, 1), canvas.bounds(), 0, 0))
                .hasMessageContaining("one format");
    }

    @Test
    void keepsADestinationsAlphaInItsMap() {
        Image map = Image.create(PixelFormat.A8, 1, 1);
        Image canvas = Image.create(PixelFormat.X8R8G8B8, 2, 1).setAlphaMap(map, 1, 0);
        canvas.fill(Color.argb(0x80ff0000));
        assertThat(hex(canvas) + " " + hex(map)).isEqualTo("ff000000 ff800000 80000000");
    }

    @Test
    void drawsTrapezoidsWithSmoothEdgesAndNoSeam() {
        Image canvas = blank(5, 3);
        canvas.draw(
                Operator.OVER,
                white,
                List.of(
                        new Shape.Trapezoid(1, 0.5, 2.25, 9000, 0.5, 2.25),
                        new Shape.Trapezoid(1, 2.25, 3, 3, 2.25, 5),
                        new Shape.Trapezoid(-30000, -30000, -29000, -29000, -30000, -29000)));
        assertThat(art(canvas)).isEqualTo("..... +##+. +###+");
        canvas.draw(Operator.IN, white, List.of());
        assertThat(art(canvas)).isEqualTo("..... ..... .....");
    }

    @Test
    void drawsGlyphsFromACache() {
        Image canvas = blank(5, 2);
        Image corner = Image.create(PixelFormat.A1, 2, 2);
        corner.generate((x, y) -> x > y ? 0 : -1);
        try (GlyphCache cache = GlyphCache.create()) {
            cache.put('L', blank(9, 9), 0, 0);
            cache.put('L', corner, 0, 2);
            corner.close();
            canvas.drawGlyphs(
                    Operator.OVER,
                    white,
                    cache,
                    List.of(
                            new GlyphCache.Glyph('L', 1, 2),
                            new GlyphCache.Glyph('L', 4, 3),
                            new GlyphCache.Glyph('L', Integer.MAX_VALUE, Integer.MIN_VALUE)));
            assertThat(art(canvas)).isEqualTo(".#... .##.#");
            cache.put(0, Pictures.of(1, 0xff00ff00), 0, 0);
            canvas.drawGlyphs(Operator.OVER, white, cache, List.of(new GlyphCache.Glyph(0, 0, 0)));
            assertThat(canvas.pixel(0, 0)).isEqualTo(0xff00ff00);
            cache.remove('L');
            assertThat(List.of(cache.contains('L'), cache.contains(0))).containsExactly(false, true);
            assertThatThrownBy(() ->
                            canvas.drawGlyphs(Operator.OVER, white, cache, List.of(new GlyphCache.Glyph('L', 0, 0))))
                    .hasMessageContaining("no glyph for the code 76");
        }
    }

    @Test
    void aGlyphCacheOutlastsChurnAndSaysWhenItIsFull() {
        Image dot = Image.create(PixelFormat.C8, 1, 1);
        try (GlyphCache cache = GlyphCache.create()) {
            for (int code = 0; code < 50_000; code++) {
                cache.remove(code - 16_384);
                cache.put(code, dot, 0, 0);
            }
            assertThatThrownBy(() -> cache.put(-1, dot, 0, 0)).hasMessageContaining("full");
        }
    }

    @Test
    void blursAndShrinks() {
        Image line = blank(5, 1);
        line.composite(
                Operator.SRC,
                Pictures.of(5, 0, 0, 200, 0, 0)
                        .setRepeat(Repeat.PAD)
                        .setFilter(PixelFilter.separable(new double[] {0.25, 0.5, 0.25}, new double[] {1})));
        assertThat(line.row(0)).containsExactly(0, 50, 100, 50, 0);
        line.composite(
                Operator.SRC,
                Pictures.of(5, 0, 0, 200, 0, 0).setRepeat(Repeat.PAD).setFilter(PixelFilter.blur(1)));
        assertThat(line.row(0)).containsExactly(11, 48, 80, 48, 11);
        line.composite(
                Operator.SRC, Pictures.of(5, 0, 0, 100, 0, 0).setFilter(PixelFilter.convolution(3, 1, -1, 3, -1)));
        assertThat(line.row(0)).containsExactly(0, 0, 255, 0, 0);
        line.composite(
                Operator.SRC,
                Pictures.of(2, 0, 200)
                        .setRepeat(Repeat.NORMAL)
                        .setTransform(Transform.IDENTITY.scale(5, 5))
                        .setFilter(PixelFilter.downscale(5, 5)));
        assertThat(line.pixels().boxed().toList())
                .allSatisfy(blue -> assertThat(blue).isBetween(98, 102));
    }

    @ParameterizedTest
    @EnumSource(
            mode = EnumSource.Mode.EXCLUDE,
            names = {"YUY2", "YV12"})
    void everyFormatKeepsAPixelThatItCanHold(PixelFormat format) {
        int ink = format.name().matches("(X4)?A\\d") ? 0xff000000 : 0xffffffff;
        try (Image image = Image.create(format, 37, 3)) {
            int empty = image.pixel(0, 0);
            image.setPixel(35, 2, ink);
            assertThat(image.pixels().boxed().findIndex(pixel -> pixel != empty))
                    .isEqualTo(2 * 37 + 35);
            image.mapPixels(pixel -> pixel == ink ? empty : ink);
            assertThat(image.pixels().boxed().countBy(pixel -> pixel)).isEqualTo(Map.of(ink, 110L, empty, 1L));
        }
    }

    /** The ripples of a sharp filter go below zero beside a bright pixel. */
    @ParameterizedTest
    @EnumSource(names = {"A8R8G8B8", "B8G8R8A8", "A8", "RGBA_FLOAT"})
    void negativeWeightsNeverTurnBlackToWhite(PixelFormat format) {
        Image source = Image.create(format, 24, 2)
                .setRepeat(Repeat.PAD)
                .setTransform(Transform.IDENTITY.scale(2, 2))
                .setFilter(PixelFilter.downscale(2, 2));
        source.fill(Operator.SRC, Color.WHITE, new Box(11, 0, 1, 2));
        for (Operator operator : List.of(Operator.SRC, Operator.DISJOINT_OVER)) {
            Image line = blank(12, 1);
            line.composite(operator, source);
            assertThat(line.pixels().map(pixel -> pixel >>> 24).statistics().getMax())
                    .isBetween(105, 120);
        }
    }

    @Test
    void anIndexedImageStoresTheNearestOfItsPalette() {
        MemorySegment memory = Arena.ofAuto().allocate(4, 4);
        Image image = Image.wrap(PixelFormat.C8, 2, 1, memory, 4).setPalette(0xff000000, 0xffff0000, 0xff0000ff);
        image.composite(Operator.SRC, Pictures.of(2, 0xff1010d0, 0xffc02000));
        assertThat(memory.toArray(JAVA_BYTE)).containsExactly(2, 1, 0, 0);
        assertThat(hex(image)).isEqualTo("ff0000ff ffff0000");
    }

    @Test
    void mapsALargeImageInBandsAsItDoesAlone() {
        for (PixelFormat format : List.of(PixelFormat.A8R8G8B8, PixelFormat.R5G6B5)) {
            try (Image alone = Pictures.noise(format, 333, 500, 3);
                    Image banded = Pictures.noise(format, 333, 500, 3)) {
                int first = alone.pixel(0, 0);
                alone.mapPixels(pixel -> pixel ^ 0x00ffffff);
                banded.mapPixelsInParallel(pixel -> pixel ^ 0x00ffffff);
                assertThat(alone.pixel(0, 0)).isEqualTo(first ^ 0x00ffffff);
                assertThat(Arrays.equals(
                                banded.pixels().toArray(), alone.pixels().toArray()))
                        .isTrue();
            }
        }
    }

    @Test
    void compositesInBandsAsItDoesAlone() {
        Random random = new Random(5);
        List<Gradient.Stop> stops = Gradient.evenly(Color.argb(0x80ff0000), Color.WHITE, Color.argb(0xc00000ff));
        Image[] sources = {
            Pictures.noise(PixelFormat.A8R8G8B8, 300, 200, 1), Pictures.noise(PixelFormat.X8R8G8B8, 300, 200, 2),
            Image.gradient(new Gradient.Linear(new Point(0, 0), new Point(40, 0.00002), stops)),
                    Image.gradient(new Gradient.Linear(new Point(0, 0), new Point(90, 300), stops)),
            Image.gradient(new Gradient.Radial(new Point(99, 99), 5, new Point(120, 90), 70, stops)),
                    Image.gradient(new Gradient.Conical(new Point(99, 99), 10, stops))
        };
        Transform[] transforms = {
            Transform.IDENTITY,
            Transform.IDENTITY.scale(0.7, 0.9),
            Transform.IDENTITY.rotate(20),
            Transform.IDENTITY.perspective(0.001, -0.004)
        };
        int[] start = random.ints(256 * 400).toArray();
        try (Arena arena = Arena.ofConfined()) {
            for (int round = 0; round < 150; round++) {
                Image source = Pictures.any(random, sources)
                        .setTransform(Pictures.any(random, transforms))
                        .setRepeat(Pictures.any(random, Repeat.values()))
                        .setFilter(random.nextBoolean() ? PixelFilter.NEAREST : PixelFilter.BILINEAR);
                Layer layer = Layer.of(
                        List.of(Operator.values()).get(random.nextInt(round % 3 == 0 ? Operator.values().length : 14)),
                        source);
                Layer masked = round % 4 == 0 ? layer.mask(Pictures.any(random, sources)) : layer;
                PixelFormat format = Pictures.any(
                        random, new PixelFormat[] {PixelFormat.A8R8G8B8, PixelFormat.X8R8G8B8, PixelFormat.R5G6B5});
                Dither dither = round % 5 == 0 ? Dither.BAYER : Dither.NONE;
                List<MemorySegment> results = Seq.of(masked, masked.parallel())
                        .map(each -> {
                            MemorySegment memory = arena.allocateFrom(ValueLayout.JAVA_INT, start);
                            Image.wrap(format, 256, 400, memory, 1024)
                                    .setDither(dither, 0, 0)
                                    .composite(each);
                            return memory;
                        })
                        .toList();
                assertThat(results.getFirst().mismatch(results.getLast()))
                        .as("round %d", round)
                        .isEqualTo(-1);
            }
        }
    }
}
