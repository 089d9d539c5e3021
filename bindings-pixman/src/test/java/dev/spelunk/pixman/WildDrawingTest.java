package dev.spelunk.pixman;

import static dev.spelunk.pixman.Pictures.any;
import static dev.spelunk.pixman.PixelFormat.A8R8G8B8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.rigs.Command;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class WildDrawingTest {
    /** In a JVM of its own, since pixman reports a call that breaks its rules only by printing. */
    @Test
    void noDrawingReachesOutsideAnImagesMemoryOrMakesPixmanComplain() {
        assertThat(Command.inside(WildDrawingTest.class, "draw").succeed().err())
                .isEmpty();
    }

    static void draw() {
        Image white = Image.solid(Color.WHITE);
        Random random = new Random(10);
        Integer[] places = {0, 0, 0, 1, -1, 3, 7, -9, 20, 32_760, -32_760, Integer.MAX_VALUE, Integer.MIN_VALUE};
        Double[] reals = {0.0, 1.0, 1.0, -1.0, 0.3, 2.5, 6.0, 1e-5, 0.01, 300.0, -16_000.0, 16_000.0};
        PixelFilter[] filters = {
            PixelFilter.NEAREST,
            PixelFilter.BILINEAR,
            PixelFilter.blur(0.5),
            PixelFilter.convolution(2, 1, 9, -9),
            PixelFilter.resample(0.01, 2, PixelFilter.Kernel.BOX, PixelFilter.Kernel.CUBIC)
        };
        Supplier<Integer> place = () -> any(random, places);
        Supplier<Double> real = () -> any(random, reals);
        Supplier<Point> point = () -> new Point(real.get(), real.get());
        int drawn = 0;
        for (int round = 0; round < 20_000; round++) {
            List<MemorySegment> guards = new ArrayList<>();
            try (Arena arena = Arena.ofConfined()) {
                Supplier<Image> plain = () -> guarded(random, arena, guards);
                Supplier<Image> varied = () -> {
                    Image image = plain.get()
                            .setRepeat(any(random, Repeat.values()))
                            .setFilter(any(random, filters))
                            .setComponentAlpha(random.nextBoolean())
                            .setDither(any(random, Dither.values()), place.get(), 0);
                    image.setTransform(
                            random.nextBoolean()
                                    ? Transform.IDENTITY
                                    : new Transform(
                                            real.get(),
                                            random.nextInt(2) * real.get(),
                                            real.get(),
                                            0,
                                            real.get(),
                                            real.get(),
                                            random.nextInt(4) == 0 ? real.get() : 0,
                                            0,
                                            1));
                    return random.nextInt(4) == 0
                            ? image.setAlphaMap(plain.get(), random.nextInt(-3, 4), random.nextInt(-3, 4))
                            : image;
                };
                Image to = varied.get();
                Operator operator = random.nextBoolean()
                        ? List.of(Operator.values()).get(1 + 2 * random.nextInt(2))
                        : any(random, Operator.values());
                Box box = new Box(place.get(), place.get(), place.get() & Integer.MAX_VALUE, 30);
                drawn += outcome(() -> {
                    switch (random.nextInt(5)) {
                        case 0 -> to.fill(operator, Color.WHITE, box);
                        case 1 ->
                            to.composite(Layer.of(operator, varied.get())
                                    .from(place.get(), place.get())
                                    .into(box));
                        case 2 ->
                            to.composite(
                                    Layer.of(operator, varied.get()).mask(random.nextInt(5) == 0 ? to : varied.get()));
                        case 3 ->
                            to.draw(
                                    operator,
                                    white,
                                    List.of(
                                            new Shape.Triangle(point.get(), point.get(), point.get()),
                                            new Shape.Trapezoid(
                                                    real.get(),
                                                    real.get(),
                                                    real.get(),
                                                    real.get(),
                                                    real.get(),
                                                    real.get())));
                        default -> to.blit(to, box, place.get(), place.get());
                    }
                });
                assertThat(guards)
                        .as("round %d", round)
                        .allMatch(guard -> guard.mismatch(MemorySegment.ofArray(new byte[(int) guard.byteSize()])) < 0);
            }
        }
        assertThat(drawn).isGreaterThan(12_000);
    }

    private static int outcome(Runnable drawing) {
        try {
            drawing.run();
            return 1;
        } catch (IllegalArgumentException refused) {
            return 0;
        }
    }

    /** An image of any format, with zeros before and after its memory that must stay so. */
    private static Image guarded(Random random, Arena arena, List<MemorySegment> guards) {
        PixelFormat format = any(
                random,
                random.nextBoolean()
                        ? PixelFormat.values()
                        : new PixelFormat[] {A8R8G8B8, PixelFormat.A8, PixelFormat.R5G6B5});
        boolean planar = format == PixelFormat.YV12;
        int width = random.nextInt(1, 12);
        int height = random.nextInt(1, 5) * (planar ? 2 : 1);
        int stride = planar ? 16 : Math.ceilDiv(width * format.bitsPerPixel(), 32) * 4;
        int size = stride * height * (planar ? 3 : 2) / 2;
        MemorySegment all = arena.allocate(size + 1024L, 4);
        guards.addAll(List.of(all.asSlice(0, 512), all.asSlice(512L + size)));
        return Image.wrap(format, width, height, all.asSlice(512, size).fill((byte) 0x3e), stride);
    }
}
