package dev.spelunk.screen;

import static dev.spelunk.screen.Pictures.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.evdev.AxisRange;
import dev.spelunk.evdev.Codes;
import dev.spelunk.evdev.DeviceDescription;
import dev.spelunk.evdev.VirtualDevice;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.Operator;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.IntBinaryOperator;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real cards and a real console, judged by what QEMU shows. */
@Inner
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ScreensInGuest extends OnQemu {
    private static final Duration LONG = Duration.ofSeconds(30);
    private static final Path FAULTS = Path.of("/run/faults");
    private static final Box BUTTON = new Box(33, 21, 101, 57);

    @AfterEach
    void endFaults() {
        sh("rm -f /run/faults/*");
    }

    private static ScreenOptions on(String output) {
        return ScreenOptions.defaults().output(output);
    }

    private static void assertShows(Qemu.Head head, Screen screen, IntBinaryOperator picture) {
        ScreenMode mode = screen.mode();
        qemu.assertShows(
                head,
                mode.width(),
                mode.height(),
                Pictures.turned(picture, screen.rotation(), mode.width(), mode.height()));
    }

    /** Draws a whole frame and then three small changes, so that both buffers have to catch up. */
    private static IntBinaryOperator drawAndCheck(Qemu.Head head, Screen screen, int seed) {
        screen.draw(frame -> frame.generate(noise(seed)));
        assertThat(screen.flips().next(LONG)).isPresent();
        for (int i = 0; i < 3; i++) {
            Box third = new Box(BUTTON.x(), BUTTON.y() + 19 * i, BUTTON.width(), 19);
            screen.draw(third, frame -> frame.fill(Operator.SRC, Color.WHITE, third));
            assertThat(screen.flips().next(LONG)).isPresent();
        }
        IntBinaryOperator ground = noise(seed);
        IntBinaryOperator picture = (x, y) -> BUTTON.contains(x, y) ? -1 : ground.applyAsInt(x, y);
        assertShows(head, screen, picture);
        return picture;
    }

    private static List<String> flipLog() throws IOException {
        return Files.readAllLines(FAULTS.resolve("log"));
    }

    @Test
    @Order(1)
    void listsWhatModetestDoes() {
        assertThat(Screen.outputs().map(ScreenOutput::name).toList())
                .containsExactly(
                        "card1-Virtual-1",
                        "card1-Virtual-2",
                        "card2-Virtual-3",
                        "card3-Virtual-4",
                        "fb0",
                        "fb1",
                        "fb2");
        assertThat(Screen.outputs()
                        .where("not connected")
                        .map(ScreenOutput::name)
                        .toList())
                .containsExactly("card1-Virtual-2");
        ScreenOutput first = Screen.outputs().first().orElseThrow();
        String judged = sh("modetest -M virtio_gpu -c");
        assertThat(judged)
                .containsPattern(
                        "\tconnected\tVirtual-1 *\t" + first.widthMillimetres().orElseThrow() + "x"
                                + first.heightMillimetres().orElseThrow());
        assertThat(first.modes().stream()
                        .map(mode -> "%dx%d %.2f".formatted(mode.width(), mode.height(), mode.hertz())))
                .containsExactlyElementsOf(Pattern.compile("#\\d+ (\\d+x\\d+ [\\d.]+)")
                        .matcher(judged)
                        .results()
                        .map(found -> found.group(1))
                        .toList());
    }

    @Test
    @Order(2)
    void passesOverACardWithoutADisplayAndPutsTheConsoleBack() {
        assertConsoleShows();
        Set<String> before = Rig.descriptors();
        // While somebody else has the card open, the kernel does not restore the console by itself.
        try (Screen screen = Screen.open();
                Fd _ = Fd.open(Path.of("/dev/dri/card1"))) {
            assertThat(screen.name()).isEqualTo("card1-Virtual-1");
            qemu.assertShows(VIRTIO, 800, 480, (_, _) -> 0xff000000);
            drawAndCheck(VIRTIO, screen, 1);
            screen.close();
            assertConsoleShows();
        }
        assertThat(before).containsAll(Rig.descriptors());
        assertThat(Path.of("/proc/self/maps")).content().doesNotContain("/dev/dri");
    }

    @Test
    void takesAChosenModeAndRefusesAnUnknownOne() {
        try (Screen screen = Screen.open(on("Virtual-3").mode(640, 480))) {
            assertThat(screen.width()).isEqualTo(640);
            drawAndCheck(BOCHS, screen, 2);
        }
        assertThatThrownBy(() -> Screen.open(on("card2").mode(123, 45)))
                .hasMessageStartingWith("card2-Virtual-3 has no mode 123x45; its modes are 1024x600@");
        assertThatThrownBy(() -> Screen.open(on("Virtual-2")))
                .hasMessageEndingWith("no monitor is connected to card1-Virtual-2: plug one in");
        assertThatThrownBy(() -> Screen.open(on("HDMI-A-1"))).hasMessageEndingWith("'spelunk screens' lists them");
    }

    @Test
    void heedsPaddedRows() throws IOException {
        sh("touch /run/faults/padding");
        try (Screen screen = Screen.open(on("card2"))) {
            drawAndCheck(BOCHS, screen, 3);
        }
        assertThat(flipLog()).contains("padded");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 90, 180, 270})
    void aTapInACornerLandsOnThePixelThatIsShownThere(int degrees) {
        try (Screen screen = Screen.open(ScreenOptions.defaults().rotate(degrees))) {
            Feed<ScreenTouch> taps = screen.touches().filter(ScreenTouch::isLifted);
            IntBinaryOperator picture = drawAndCheck(VIRTIO, screen, degrees);
            qemu.tap(797, 5, 800, 480);
            ScreenTouch tap = taps.next(LONG).orElseThrow();
            assertThat(picture.applyAsInt(tap.x(), tap.y()))
                    .isEqualTo(qemu.dump(VIRTIO).pixel(797, 5));
        }
    }

    private static VirtualDevice panel(String name) {
        AxisRange range = AxisRange.of(0, 1000);
        return VirtualDevice.create(DeviceDescription.named(name)
                .with(Codes.EV_KEY, Codes.BTN_TOUCH)
                .withProperty(Codes.INPUT_PROP_DIRECT)
                .withAxis(Codes.ABS_X, range)
                .withAxis(Codes.ABS_Y, range));
    }

    private static void touch(VirtualDevice panel, int down) {
        panel.emit(Codes.EV_ABS, Codes.ABS_X, 101);
        panel.emit(Codes.EV_ABS, Codes.ABS_Y, 251);
        panel.emit(Codes.EV_KEY, Codes.BTN_TOUCH, down);
        panel.sync();
    }

    private static String next(Feed<ScreenTouch> touches) {
        return touches.next(LONG)
                .map(touch -> touch.phase() + " " + touch.x() + " " + touch.y())
                .orElseThrow();
    }

    @Test
    void aPanelComesWithItsCalibrationAndItsGoingIsNoTap() {
        sh("""
                mkdir -p /run/udev/rules.d
                echo 'ATTRS{name}=="Mirrored", ENV{LIBINPUT_CALIBRATION_MATRIX}="-1 0 1 0 1 0"' >/run/udev/rules.d/99-panel.rules
                udevadm control --reload
                """);
        try (Screen screen = Screen.open()) {
            Feed<ScreenTouch> touches = screen.touches();
            try (VirtualDevice panel = panel("Mirrored")) {
                sh("udevadm settle");
                assertThat(touches.next(Duration.ofMillis(100))).isEmpty();
                touch(panel, 1);
                assertThat(next(touches)).isEqualTo("DOWN 719 120");
            }
            assertThat(next(touches)).isEqualTo("CANCELLED 719 120");
        }
    }

    @Test
    void bothScreensAndTheirTouchesRestOnAnotherTerminal() {
        try (VirtualDevice panel = panel("Plain");
                Screen screen = Screen.open();
                Screen other = Screen.open(on("card2"))) {
            Feed<ScreenTouch> touches = screen.touches();
            drawAndCheck(VIRTIO, screen, 4);
            touch(panel, 1);
            assertThat(next(touches)).isEqualTo("DOWN 80 120");

            switchTo(2);
            assertThat(screen.changes().next(LONG)).contains(ScreenChange.SWITCHED_AWAY);
            assertThat(other.changes().next(LONG)).contains(ScreenChange.SWITCHED_AWAY);
            screen.draw(frame -> frame.generate(noise(5)));
            other.draw(frame -> frame.generate(noise(6)));
            assertConsoleShows();
            touch(panel, 0);
            touch(panel, 1);
            touch(panel, 0);

            // A compositor on the other terminal lets go of the card late.
            try (Fd _ = Fd.open(Path.of("/dev/dri/card1"))) {
                switchTo(1);
                assertThat(other.changes().next(LONG)).contains(ScreenChange.SWITCHED_BACK);
                assertThat(screen.changes().next(Duration.ofMillis(300))).isEmpty();
            }
            assertThat(screen.changes().next(LONG)).contains(ScreenChange.SWITCHED_BACK);
            assertShows(VIRTIO, screen, noise(5));
            assertShows(BOCHS, other, noise(6));
            assertThat(next(touches)).isEqualTo("CANCELLED 80 120");
            assertThat(touches.next(Duration.ZERO)).isEmpty();
            touch(panel, 1);
            touch(panel, 0);
            assertThat(List.of(next(touches), next(touches))).containsExactly("DOWN 80 120", "LIFTED 80 120");
        }
        assertConsoleShows();
    }

    @Test
    void aBusyCardIsTriedAgainWithoutAnotherDraw() throws IOException {
        try (Screen screen = Screen.open()) {
            Files.write(FAULTS.resolve("busy"), new byte[5]);
            screen.draw(frame -> frame.generate(noise(7)));
            assertShows(VIRTIO, screen, noise(7));
            assertThat(FAULTS.resolve("busy")).isEmptyFile();
            assertThat(flipLog()).containsExactly("flip");

            Files.write(FAULTS.resolve("busy"), new byte[100_000]);
            screen.draw(frame -> frame.generate(noise(8)));
            assertShows(VIRTIO, screen, noise(8));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"cannot-flip", "no-event"})
    void aCardWhoseFlipsDoNotWorkStillShowsEachFrame(String fault) throws IOException {
        Files.createFile(FAULTS.resolve(fault));
        try (Screen screen = Screen.open()) {
            drawAndCheck(VIRTIO, screen, fault.length());
        }
    }

    @Test
    void aCardThatTakesDamageIsToldOfIt() throws IOException {
        Files.createFile(FAULTS.resolve("damage"));
        try (Screen screen = Screen.open()) {
            drawAndCheck(VIRTIO, screen, 9);
            for (int i = 0; i < 2; i++) {
                screen.draw(BUTTON, _ -> {});
                assertThat(screen.flips().next(LONG)).isPresent();
            }
        }
        assertThat(flipLog()).doesNotContain("flip").endsWith("damage 33 21 134 78");
    }

    @Test
    void theNewestOfManyFramesIsShownAndThenNothingRuns() {
        try (Screen screen = Screen.open()) {
            long start = System.nanoTime();
            for (int i = 1; i <= 200; i++) {
                Color color = Color.rgb(i);
                screen.draw(BUTTON, frame -> frame.fill(Operator.SRC, color, BUTTON));
            }
            Flip last = screen.flips()
                    .seq(LONG)
                    .filter(flip -> flip.frame() == 200)
                    .first()
                    .orElseThrow();
            assertThat(last.nanos())
                    .isBetween(start - TimeUnit.SECONDS.toNanos(1), System.nanoTime() + TimeUnit.SECONDS.toNanos(1));
            assertShows(VIRTIO, screen, (x, y) -> 0xff000000 | (BUTTON.contains(x, y) ? 200 : 0));
            String wakeUps =
                    "cat $(grep -lE '^spelunk-(screen|console)' /proc/$1/task/*/comm | sed s/comm/status/) | grep ctxt";
            long self = ProcessHandle.current().pid();
            assertThat(sh("sleep 1.5; " + wakeUps, self)).isEqualTo(sh("sleep 1.5; " + wakeUps, self));
        }
    }

    @Test
    void blanksAndWakes() {
        String enabled = "cat /sys/class/drm/card2-Virtual-3/enabled";
        try (Screen screen = Screen.open(on("card2"))) {
            drawAndCheck(BOCHS, screen, 10);
            screen.blank();
            screen.draw(frame -> frame.generate(noise(11)));
            assertThat(sh(enabled)).isEqualTo("disabled");
            assertShows(BOCHS, screen, (_, _) -> 0xff000000);
            screen.wake();
            assertShows(BOCHS, screen, noise(11));
            assertThat(sh(enabled)).isEqualTo("enabled");
        }
    }

    @Test
    void aMonitorComesBackWithAnotherSize() {
        qemu.plug(640, 400);
        Rig.eventually(
                "the monitor is there",
                () -> Screen.outputs()
                        .where("connector == 'Virtual-2' and width == 640")
                        .first()
                        .isPresent());
        try (Screen screen = Screen.open(on("Virtual-2"))) {
            IntBinaryOperator picture = drawAndCheck(SECOND, screen, 12);
            qemu.plug(0, 0);
            assertThat(screen.changes().next(LONG)).contains(ScreenChange.UNPLUGGED);
            screen.draw(BUTTON, _ -> {});
            qemu.plug(1000, 360);
            qemu.assertShows(SECOND, 1000, 360, (x, y) -> x < 640 ? picture.applyAsInt(x, y) : 0xff000000);
            assertThat(screen.changes().seq(LONG).take(2).toList())
                    .containsExactly(ScreenChange.PLUGGED, ScreenChange.RESIZED);
            assertThat(screen.flips().next(LONG)).isPresent();
            drawAndCheck(SECOND, screen, 13);
            qemu.plug(0, 0);
            assertThat(screen.changes().next(LONG)).contains(ScreenChange.UNPLUGGED);
        }
    }

    @Test
    void onFbdevTheConsoleDoesNotShowThrough() {
        try (Screen screen = Screen.open(on("fb0"))) {
            IntBinaryOperator picture = drawAndCheck(VIRTIO, screen, 14);
            sh("echo text >/dev/tty1; sleep 1");
            assertShows(VIRTIO, screen, picture);
            switchTo(2);
            assertConsoleShows();
            switchTo(1);
            assertShows(VIRTIO, screen, picture);
        }
        assertConsoleShows();
        try (Screen screen = Screen.open(on("fb1").rotate(270))) {
            drawAndCheck(BOCHS, screen, 15);
        }
    }

    /** QEMU's cards have only 32 bits, so this reads the memory of vfb, which has red in the lowest bits. */
    @ParameterizedTest
    @CsvSource({"16, 101, 0", "16, 102, 90", "24, 101, 0", "24, 107, 180", "32, 110, 0"})
    void onFbdevEveryDepthWorksWithPaddedRows(int bits, int virtualWidth, int degrees) throws IOException {
        sh(
                "[ -e /dev/fb3 ] || busybox insmod /share/vfb.ko vfb_enable=1; fbset -fb /dev/fb3 -g 101 70 $1 70 $2",
                virtualWidth,
                bits);
        int stride = Integer.parseInt(sh("cat /sys/class/graphics/fb3/stride"));
        assertThat(stride).isGreaterThan(101 * bits / 8);
        try (Screen screen = Screen.open(on("fb3").rotate(degrees))) {
            screen.draw(frame -> frame.generate(noise(bits)));
            assertThat(screen.flips().next(LONG)).isPresent();
            ByteBuffer memory = ByteBuffer.wrap(Command.of("head", "-c", 71 * stride, "/dev/fb3")
                            .succeed()
                            .bytes())
                    .order(ByteOrder.LITTLE_ENDIAN);
            IntBinaryOperator picture = Pictures.turned(noise(bits), degrees, 101, 70);
            assertThat(Pictures.difference(
                            101,
                            70,
                            (x, y) -> memory.getInt(y * stride + x * bits / 8) & (int) ((1L << bits) - 1),
                            (x, y) -> {
                                int abgr = Integer.rotateRight(Integer.reverseBytes(picture.applyAsInt(x, y)), 8);
                                return bits == 32
                                        ? abgr
                                        : bits == 24
                                                ? abgr & 0xffffff
                                                : abgr >> 8 & 0xf800 | abgr >> 5 & 0x7e0 | abgr >> 3 & 0x1f;
                            }))
                    .isEmpty();
        }
    }

    @Test
    void refusesACardThatAnotherProgramHolds() {
        try (Fd _ = Fd.open(Path.of("/dev/dri/card1"))) {
            Set<String> before = Rig.descriptors();
            assertThatThrownBy(Screen::open)
                    .hasMessageContainingAll(
                            "/dev/dri/card1", "EBUSY", "a compositor", "systemctl stop display-manager");
            assertThat(before).containsAll(Rig.descriptors());
        }
    }

    @Test
    @Order(Integer.MAX_VALUE)
    void aSidewaysPanelIsTurnedUntilItsCardIsPulledOut() {
        try (Screen screen = Screen.open(on("card3"))) {
            assertThat(List.of(screen.rotation(), screen.width(), screen.height()))
                    .containsExactly(90, 480, 640);
            drawAndCheck(SIDEWAYS, screen, 16);
            qemu.execute("device_del", "'id': 'sideways'");
            assertThatThrownBy(() -> screen.flips().seq(LONG).forEach(_ -> {}))
                    .hasMessageContainingAll("ENODEV", "the card has gone");
            assertThatThrownBy(() -> screen.draw(frame -> frame.fill(Color.WHITE)))
                    .hasMessageContaining("the card has gone");
        }
    }
}
