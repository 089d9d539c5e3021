package dev.spelunk.pixman;

import static dev.spelunk.pixman.Pictures.any;
import static dev.spelunk.pixman.Pictures.blank;
import static dev.spelunk.pixman.PixelFormat.A8R8G8B8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.spelunk.fun.Seq;
import dev.spelunk.pixman.raw.LibPixman;
import dev.spelunk.pixman.raw.pixman_image_destroy_func_t;
import dev.spelunk.rigs.Rig;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SafetyTest {
    private static final List<Gradient.Stop> STOPS = Gradient.evenly(Color.BLACK, Color.WHITE);
    private static final Point ORIGIN = new Point(0, 0);

    private final Image canvas = blank(4, 4);
    private final Image white = Image.solid(Color.WHITE);

    private static void refuses(String cause, ThrowingCallable call) {
        assertThatThrownBy(call).isInstanceOf(IllegalArgumentException.class).hasMessageContaining(cause);
    }

    private static void findsClosed(String cause, ThrowingCallable call) {
        assertThatThrownBy(call).isInstanceOf(IllegalStateException.class).hasMessageContaining(cause);
    }

    @Test
    void namesWhatIsWrongWithMemory() {
        MemorySegment memory = Arena.ofAuto().allocate(64, 16);
        refuses("not 0x4", () -> blank(0, 4));
        refuses("not 32767x1", () -> blank(32767, 1));
        refuses("2 GiB", () -> blank(32766, 32766));
        refuses("not -1x1", () -> Image.wrap(A8R8G8B8, -1, 1, memory, 16));
        refuses("at least 16 bytes", () -> Image.wrap(A8R8G8B8, 4, 4, memory, 12));
        refuses("multiple of 4", () -> Image.wrap(PixelFormat.A8, 4, 4, memory, 5));
        refuses("multiple of 16", () -> Image.wrap(PixelFormat.RGBA_FLOAT, 1, 1, memory, 20));
        refuses("has 64 bytes, and the image needs 80", () -> Image.wrap(A8R8G8B8, 4, 5, memory, 16));
        refuses("needs 96", () -> Image.wrap(PixelFormat.YV12, 8, 8, memory, 8));
        refuses("native", () -> Image.wrap(A8R8G8B8, 1, 1, MemorySegment.ofArray(new int[1]), 4));
        refuses("aligned", () -> Image.wrap(A8R8G8B8, 1, 1, memory.asSlice(1), 4));
        refuses(
                "read-only",
                () -> Image.wrap(A8R8G8B8, 1, 1, memory.asReadOnly(), 4).fill(Color.WHITE));
        refuses("YUY2", () -> Image.wrap(PixelFormat.YUY2, 2, 1, memory, 4).fill(Color.WHITE));
    }

    @Test
    void namesWhatIsWrongWithAValue() {
        refuses("16.16", () -> canvas.setTransform(Transform.IDENTITY.translate(40_000, 0)));
        refuses("16.16", () -> Image.gradient(new Gradient.Linear(ORIGIN, new Point(Double.NaN, 0), STOPS)));
        refuses(
                "16.16",
                () -> canvas.draw(
                        Operator.OVER,
                        white,
                        List.of(new Shape.Triangle(new Point(-30_000, 0), new Point(30_000, 0), ORIGIN))));
        refuses("out of order", () -> new Gradient.Conical(ORIGIN, 0, STOPS.reversed()));
        refuses("at least one stop", () -> new Gradient.Conical(ORIGIN, 0, List.of()));
        refuses(
                "a gradient has no pixels",
                () -> Image.gradient(new Gradient.Conical(ORIGIN, 0, STOPS)).composite(Operator.SRC, canvas));
        refuses("a solid colour has no pixels", () -> canvas.setAlphaMap(white, 0, 0));
        refuses("of its own", () -> canvas.setAlphaMap(canvas, 0, 0));
        refuses("has 4 weights", () -> PixelFilter.convolution(2, 2, 1));
        refuses("IMPULSE", () -> PixelFilter.resample(1, 1, PixelFilter.Kernel.IMPULSE, PixelFilter.Kernel.IMPULSE));
        refuses("sigma", () -> PixelFilter.blur(Double.NaN));
        refuses("from 0 to 1", () -> new Color(2, 0, 0, 1));
        refuses("negative size", () -> new Box(0, 0, -1, 1));
        refuses("no palette", () -> canvas.setPalette(0));
        refuses("4 pixels, not 5", () -> canvas.setRow(0, new int[5]));
        assertThatThrownBy(() -> canvas.pixel(4, 0)).isInstanceOf(IndexOutOfBoundsException.class);
    }

    @Test
    void saysSoWherePixmanWouldDrawNothing() {
        Image tiles = Pictures.of(2, -1, -1).setRepeat(Repeat.NORMAL);
        refuses(
                "would draw nothing",
                () -> canvas.composite(Layer.of(Operator.SRC, tiles).from(32_763, 0)));
        refuses("would draw nothing", () -> canvas.composite(Operator.SRC, tiles, new Box(-40_000, 0, 50_000, 4)));
        refuses(
                "would draw nothing",
                () -> canvas.composite(Layer.of(Operator.SRC, white).mask(tiles, 0, Integer.MIN_VALUE)));
        canvas.composite(Layer.of(Operator.SRC, tiles).from(32_762, -32_767).into(new Box(0, 0, 4, 1)));
        canvas.composite(Layer.of(Operator.SRC, white)
                .from(1_000_000, 0)
                .into(new Box(2, 2, Integer.MAX_VALUE, Integer.MAX_VALUE)));
        assertThat(Pictures.art(canvas)).isEqualTo("#### .... ..## ..##");
        refuses(
                "transformed to",
                () -> canvas.composite(Operator.SRC, tiles.setTransform(Transform.IDENTITY.scale(10_000, 1))));
    }

    @Test
    void aCompositeThatIsAcceptedDraws() {
        Random random = new Random(9);
        Image tiles = Pictures.of(2, -1, -1, -1, -1).setRepeat(Repeat.PAD);
        Set<Boolean> outcomes = new HashSet<>();
        for (int round = 0; round < 3000; round++) {
            tiles.setFilter(any(
                            random, new PixelFilter[] {PixelFilter.NEAREST, PixelFilter.BILINEAR, PixelFilter.blur(1)}))
                    .setTransform(Transform.IDENTITY.translate(random.nextInt(-24, 24) / 4.0, 0));
            canvas.fill(Color.TRANSPARENT);
            boolean accepted = catchThrowable(() -> canvas.composite(Layer.of(Operator.SRC, tiles)
                            .from(random.nextInt(32_750, 32_775) * (random.nextBoolean() ? 1 : -1), 0)))
                    == null;
            assertThat(canvas.pixel(3, 3) != 0).isEqualTo(accepted);
            outcomes.add(accepted);
        }
        assertThat(outcomes).hasSize(2);
    }

    @Test
    void aClosedImageOrCacheSaysSo() {
        Image closed = blank(4, 4);
        Image user = blank(4, 4).setAlphaMap(closed, 0, 0);
        GlyphCache cache = GlyphCache.create();
        for (int twice = 0; twice < 2; twice++) {
            closed.close();
            cache.close();
        }
        Seq.<ThrowingCallable>of(
                        () -> closed.pixel(0, 0),
                        () -> closed.mapPixels(p -> p),
                        () -> closed.fill(Color.WHITE),
                        closed::handle,
                        closed::width,
                        () -> closed.setRepeat(Repeat.PAD),
                        () -> canvas.composite(Operator.SRC, closed),
                        () -> canvas.composite(Layer.of(Operator.SRC, white).mask(closed)),
                        () -> canvas.blit(closed, canvas.bounds(), 0, 0))
                .forEach(call -> findsClosed("the image is closed", call));
        findsClosed("alpha map is closed", () -> canvas.composite(Operator.SRC, user));
        findsClosed("alpha map is closed", () -> user.fill(Color.WHITE));
        findsClosed("the glyph cache is closed", () -> cache.put(1, canvas, 0, 0));
        findsClosed("the glyph cache is closed", () -> canvas.drawGlyphs(Operator.OVER, white, cache, List.of()));
        user.setAlphaMap(null, 0, 0).fill(Color.WHITE);
        assertThat(user.pixel(3, 3)).isEqualTo(-1);
    }

    @Test
    void aClosedOrConfinedArenaSaysSo() {
        Image wrapped;
        try (Arena arena = Arena.ofConfined()) {
            wrapped = Image.wrap(A8R8G8B8, 4, 4, arena.allocate(64, 4), 16);
            assertThatThrownBy(CompletableFuture.runAsync(
                            () -> canvas.composite(Operator.SRC, wrapped), Thread::startVirtualThread)::join)
                    .hasCauseInstanceOf(WrongThreadException.class);
        }
        Seq.<ThrowingCallable>of(
                        () -> wrapped.pixel(0, 0),
                        () -> wrapped.mapPixels(p -> p),
                        () -> wrapped.fill(Color.WHITE),
                        () -> canvas.composite(Operator.SRC, wrapped),
                        () -> canvas.composite(Operator.SRC, blank(4, 4).setAlphaMap(wrapped, 0, 0)))
                .forEach(call -> findsClosed("arena", call));
    }

    @Test
    void nullsAreRefusedAndLeaveNothingLocked() {
        Seq.<ThrowingCallable>of(
                        () -> Image.create(null, 1, 1),
                        () -> Image.solid(null),
                        () -> Image.gradient(null),
                        () -> canvas.composite(null, white),
                        () -> canvas.composite(Operator.SRC, null),
                        () -> canvas.composite(Operator.SRC, white, null),
                        () -> canvas.setRepeat(null),
                        () -> canvas.setFilter(null),
                        () -> canvas.mapPixels(null),
                        () -> canvas.save(null),
                        () -> canvas.draw(Operator.OVER, white, Arrays.asList((Shape) null)),
                        () -> Region.of((Box) null))
                .forEach(call -> assertThatThrownBy(call).isInstanceOf(NullPointerException.class));
        assertThat(CompletableFuture.supplyAsync(() -> canvas.pixel(0, 0)).join())
                .isZero();
    }

    @Test
    void aMapperMayThrowUseTheImageOrCloseIt() {
        Image large = blank(1024, 512);
        assertThatThrownBy(() -> large.mapPixelsInParallel(p -> 1 / p)).isInstanceOf(ArithmeticException.class);
        large.mapPixelsInParallel(_ -> large.pixel(0, 0) | 1);
        assertThat(large.pixels().sum()).isEqualTo(1024 * 512);
        large.mapPixelsInParallel(p -> {
            large.close();
            return p + 1;
        });
        findsClosed("closed", () -> large.pixel(0, 0));
    }

    /** The memory is large enough to be unmapped when freed, so a composite that ran on would crash. */
    @ParameterizedTest
    @ValueSource(strings = {"image", "arena", "cache"})
    @SuppressWarnings("MustBeClosedChecker")
    void closingFromAnotherThreadNeverPullsMemoryFromUnderAComposite(String what) throws InterruptedException {
        for (int round = 0; round < 4; round++) {
            Arena arena = Arena.ofShared();
            Image source = what.equals("arena")
                    ? Image.wrap(A8R8G8B8, 3000, 3000, arena.allocate(36_000_000, 4), 12_000)
                    : blank(3000, 3000);
            GlyphCache cache = GlyphCache.create();
            cache.put(0, blank(600, 600), 0, 0);
            Layer layer = Layer.of(Operator.SRC, source);
            Layer chosen = round % 2 == 0 ? layer : layer.parallel();
            CountDownLatch started = new CountDownLatch(1);
            AtomicBoolean refused = new AtomicBoolean();
            try (Image target = blank(3000, 1000)) {
                Thread painter = Thread.startVirtualThread(() -> {
                    try {
                        while (true) {
                            started.countDown();
                            target.composite(chosen);
                            target.drawGlyphs(Operator.OVER, white, cache, List.of(new GlyphCache.Glyph(0, 0, 0)));
                        }
                    } catch (IllegalStateException closed) {
                        refused.set(true);
                    }
                });
                started.await();
                Thread.sleep(round);
                while (catchThrowable(
                                what.equals("image")
                                        ? source::close
                                        : what.equals("arena") ? arena::close : cache::close)
                        != null) {
                    Thread.onSpinWait();
                }
                painter.join();
            }
            assertThat(refused).isTrue();
            source.close();
            if (arena.scope().isAlive()) {
                arena.close();
            }
        }
    }

    @Test
    void threadsThatDrawOnEachOthersImagesDoNotDeadlock() {
        List<Image> images = Seq.times(3, _ -> blank(8, 8)).toList();
        Image map = Image.create(PixelFormat.A8, 8, 8);
        AtomicInteger finished = new AtomicInteger();
        try (ExecutorService threads = Executors.newFixedThreadPool(3)) {
            Seq.range(0, 3)
                    .forEach(i -> threads.execute(() -> {
                        for (int round = 0; round < 5000; round++) {
                            Image mine = images.get(i)
                                    .setAlphaMap(round % 3 == 0 ? map : null, 0, 0)
                                    .setFilter(PixelFilter.convolution(1, 1, 1));
                            mine.composite(Layer.of(Operator.OVER, images.get((i + 1) % 3))
                                    .mask(images.get((i + 2) % 3)));
                            mine.setFilter(PixelFilter.NEAREST).composite(Operator.ADD, images.get((i + 2) % 3));
                        }
                        finished.incrementAndGet();
                    }));
        }
        assertThat(finished).hasValue(3);
    }

    @Test
    void aForgottenImageIsFreed() {
        AtomicBoolean freed = new AtomicBoolean();
        Image image = blank(4, 4);
        image.mapPixels(p -> p);
        LibPixman.pixman_image_set_destroy_function(
                image.handle(),
                pixman_image_destroy_func_t.allocate((_, _) -> freed.set(true), Arena.global()),
                MemorySegment.NULL);
        canvas.setAlphaMap(image, 0, 0).fill(Color.WHITE);
        canvas.setAlphaMap(null, 0, 0);
        image = null;
        Rig.eventually("pixman frees the image", freed::get);
    }
}
