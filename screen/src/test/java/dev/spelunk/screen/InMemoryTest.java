package dev.spelunk.screen;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.evdev.Recording;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Feed;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.Region;
import dev.spelunk.pixman.Transform;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InMemoryTest {
    private static final int WIDTH = 101;
    private static final int HEIGHT = 70;
    private static final ScreenOptions SMALL = ScreenOptions.defaults().inMemory(WIDTH, HEIGHT);
    private static final Box CORNER = new Box(0, 0, 8, 8);

    @TempDir
    Path folder;

    private String difference(int frame, IntBinaryOperator expected) {
        try (Image saved = Image.load(folder.resolve("frame-%06d.png".formatted(frame)))) {
            assertThat(saved.bounds()).isEqualTo(new Box(0, 0, WIDTH, HEIGHT));
            return Pictures.difference(WIDTH, HEIGHT, saved::pixel, expected);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 90, 180, 270})
    void everyFrameIsWholeThoughOnlyItsChangesAreCopied(int degrees) {
        SplittableRandom random = new SplittableRandom(degrees);
        try (Screen screen = Screen.open(SMALL.rotate(degrees).saveFrames(folder))) {
            assertThat(screen.width()).isEqualTo(degrees % 180 == 0 ? WIDTH : HEIGHT);
            int[][] model = new int[screen.height()][screen.width()];
            for (int frame = 1; frame <= 30; frame++) {
                int longest = frame % 3 == 0 ? 4 : 60;
                Region changed = Region.from(Seq.times(
                                frame % 3 == 0 ? 90 : 2,
                                _ -> new Box(
                                        random.nextInt(-20, 110),
                                        random.nextInt(-20, 110),
                                        random.nextInt(longest),
                                        random.nextInt(longest)))
                        .toList());
                int rgb = random.nextInt(1 << 24);
                screen.draw(changed, image -> image.fill(Operator.SRC, Color.rgb(rgb), changed));
                for (int y = 0; y < model.length; y++) {
                    for (int x = 0; x < model[y].length; x++) {
                        model[y][x] = changed.contains(x, y) ? rgb : model[y][x];
                    }
                }
                assertThat(difference(
                                frame, Pictures.turned((x, y) -> 0xff000000 | model[y][x], degrees, WIDTH, HEIGHT)))
                        .isEmpty();
            }
        }
    }

    @Test
    void onlyWhatIsNamedIsCopied() {
        try (Screen screen = Screen.open(SMALL.saveFrames(folder))) {
            screen.draw(CORNER, _ -> {});
            screen.draw(CORNER, frame -> frame.fill(Color.WHITE));
            assertThat(difference(2, (x, y) -> CORNER.contains(x, y) ? 0xffffffff : 0xff000000))
                    .isEmpty();
        }
    }

    @Test
    void aFrameThatIsKeptClosedOrSetUpOddlyDoesNoHarm() {
        List<Image> kept = new ArrayList<>();
        try (Screen screen = Screen.open(SMALL.rotate(180).saveFrames(folder))) {
            screen.draw(frame -> {
                frame.generate(Pictures.noise(1));
                frame.setTransform(Transform.IDENTITY.scale(3, 3))
                        .setClip(Region.EMPTY)
                        .close();
            });
            screen.draw(kept::add);
            kept.getFirst().fill(Color.WHITE);
            for (int frame = 1; frame <= 2; frame++) {
                assertThat(difference(frame, Pictures.turned(Pictures.noise(1), 180, WIDTH, HEIGHT)))
                        .isEmpty();
            }
        }
        assertThatThrownBy(() -> kept.getFirst().fill(Color.WHITE)).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void aPainterMayThrowOrCloseTheScreenButNotDrawAgain() {
        Screen screen = Screen.open(SMALL);
        assertThatThrownBy(() -> screen.draw(_ -> screen.draw(_ -> {}))).hasMessageContaining("has the frame already");
        assertThat(screen.flips().next(Duration.ZERO)).isEmpty();
        screen.draw(_ -> screen.close());
        assertThatThrownBy(() -> screen.draw(_ -> {})).hasMessage("the screen is closed");
    }

    @Test
    void aCloseFromAnotherThreadEndsTheDrawing() {
        for (int round = 0; round < 50; round++) {
            Screen screen = Screen.open(SMALL.rotate(90));
            CompletableFuture<Void> drawing = CompletableFuture.runAsync(() ->
                    Seq.times(Integer.MAX_VALUE, i -> i).forEach(_ -> screen.draw(frame -> frame.fill(Color.WHITE))));
            assertThat(screen.flips().next(Duration.ofMinutes(1))).isPresent();
            screen.close();
            assertThatThrownBy(drawing::join).hasCauseInstanceOf(IllegalStateException.class);
        }
    }

    @Test
    void flipsKeepTheNewestAndRestWhileBlank() {
        try (Screen screen = Screen.open(SMALL.saveFrames(folder))) {
            screen.draw(_ -> {});
            screen.draw(frame -> frame.fill(Color.WHITE));
            screen.blank();
            screen.draw(frame -> frame.generate(Pictures.noise(2)));
            assertThat(screen.flips().seq(Duration.ZERO).map(Flip::frame).toList())
                    .containsExactly(2L);
            assertThat(difference(3, (_, _) -> 0xff000000)).isEmpty();
            screen.wake();
            assertThat(screen.flips().seq(Duration.ZERO).map(Flip::frame).toList())
                    .containsExactly(3L);
            assertThat(difference(4, Pictures.noise(2))).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 90})
    void aFrameAllocatesUnderAKibibyte(int degrees) {
        com.sun.management.ThreadMXBean threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        try (Screen screen = Screen.open(SMALL.rotate(degrees));
                Image ink = Image.solid(Color.WHITE)) {
            Runnable draw = () -> screen.draw(frame -> frame.composite(Operator.OVER, ink));
            IntStream.range(0, 2000).forEach(_ -> draw.run());
            long before = threads.getCurrentThreadAllocatedBytes();
            IntStream.range(0, 1000).forEach(_ -> draw.run());
            assertThat((threads.getCurrentThreadAllocatedBytes() - before) / 1000)
                    .isLessThan(1024);
        }
    }

    /** A tap at a tenth of the width and a fifth of the height, and then a finger that is never lifted. */
    @Test
    void aRecordingByHandNeedsOnlyItsAxesAndKeepsItsPauses() throws IOException {
        Path tap = Files.writeString(folder.resolve("tap.events"), """
                A: 00 0 99 0 0
                A: 01 0 69 0 0
                E: 0.000000 0003 0000 30
                E: 0.000000 0003 0001 20
                E: 0.000000 0001 014a 1
                E: 0.000000 0000 0000 0
                E: 3600.000000 0001 014a 0
                E: 3600.000000 0000 0000 0
                """);
        try (Screen screen =
                Screen.open(ScreenOptions.defaults().inMemory(100, 70).touchesFrom(Recording.read(tap)))) {
            Feed<ScreenTouch> touches = screen.touches();
            assertThat(touches.next(Duration.ofMinutes(1))
                            .map(touch -> touch.phase() + " " + touch.x() + " " + touch.y()))
                    .contains("DOWN 30 20");
            assertThat(touches.next(Duration.ofMillis(20))).isEmpty();
        }
    }

    private Path recording() throws IOException {
        return Files.writeString(
                folder.resolve("taps.events"),
                """
                # EVEMU 1.3
                N: Panel
                I: 0003 0001 0001 0001
                B: 00 0b 00 00 00 00 00 00 00
                """ + "B: 01 00 00 00 00 00 00 00 00\n".repeat(5) + """
                B: 01 00 04 00 00 00 00 00 00
                B: 03 03 00 00 00 00 00 00 00
                A: 00 0 1000 0 0 0
                A: 01 0 1000 0 0 0
                E: 0.000001 0003 0000 0105
                E: 0.000001 0003 0001 0205
                """
                        + "E: 0.000001 0001 014a 000%d\nE: 0.000001 0000 0000 0000\n"
                                .repeat(3)
                                .formatted(1, 0, 1));
    }

    @ParameterizedTest
    @CsvSource({"0, 10, 14", "90, 14, 90", "180, 90, 55", "270, 55, 10"})
    void recordedTouchesTurnWithThePicture(int degrees, int x, int y) throws IOException {
        try (Screen screen = Screen.open(SMALL.rotate(degrees).touchesFrom(Recording.read(recording())))) {
            assertThat(screen.touches().seq().toList())
                    .containsExactly(
                            new ScreenTouch(1, ScreenTouch.Phase.DOWN, 0, x, y),
                            new ScreenTouch(1, ScreenTouch.Phase.LIFTED, 0, x, y),
                            new ScreenTouch(1, ScreenTouch.Phase.DOWN, 1, x, y),
                            new ScreenTouch(1, ScreenTouch.Phase.CANCELLED, 1, x, y));
        }
    }

    @Test
    void aCalibrationComesBeforeTheRotationAndStaysInTheFrame() throws IOException {
        ScreenOptions options = SMALL.rotate(90).calibration(0, 1, 0, 1, 0, 5).touchesFrom(Recording.read(recording()));
        try (Screen screen = Screen.open(options)) {
            assertThat(screen.touches().seq().first()).contains(new ScreenTouch(1, ScreenTouch.Phase.DOWN, 0, 69, 80));
        }
    }

    @Test
    void theEnvironmentMovesAnUnchangedProgramIntoMemory() throws IOException {
        Command.inside(InMemoryTest.class, "markTaps")
                .withoutLibrary("libdrm.so.2")
                .env("SPELUNK_SCREEN", "memory:101x70")
                .env("SPELUNK_SCREEN_TOUCHES", recording())
                .env("SPELUNK_SCREEN_FRAMES", folder)
                .succeed();
        assertThat(difference(1, (x, y) -> x == 10 && y == 14 ? 0xffffffff : 0xff000000))
                .isEmpty();
        assertThat(folder.resolve("frame-000002.png")).doesNotExist();
    }

    static void markTaps() {
        try (Screen screen = Screen.open(ScreenOptions.defaults().output("no such output"))) {
            screen.touches()
                    .filter(ScreenTouch::isLifted)
                    .seq()
                    .forEach(tap -> screen.draw(frame -> frame.setPixel(tap.x(), tap.y(), -1)));
        }
    }

    @Test
    void badOptionsAreRefused() {
        assertThatThrownBy(() -> SMALL.rotate(45)).hasMessageContaining("0, 90, 180 or 270");
        assertThatThrownBy(() -> SMALL.inMemory(0, 5)).hasMessageContaining("not 0x5");
        assertThatThrownBy(() -> SMALL.calibration(1, 0, 0, 0, Double.NaN, 0)).hasMessageContaining("finite");
        Set<String> before = Rig.descriptors();
        assertThatThrownBy(() -> Screen.open(SMALL.inMemory(32_000, 32_000)))
                .isInstanceOf(IllegalArgumentException.class);
        assertThat(before).containsAll(Rig.descriptors());
    }
}
