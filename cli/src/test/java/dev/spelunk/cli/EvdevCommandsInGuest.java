package dev.spelunk.cli;

import static dev.spelunk.cli.Cli.spelunk;
import static dev.spelunk.evdev.Codes.ABS_MT_POSITION_X;
import static dev.spelunk.evdev.Codes.ABS_MT_POSITION_Y;
import static dev.spelunk.evdev.Codes.ABS_MT_SLOT;
import static dev.spelunk.evdev.Codes.ABS_MT_TRACKING_ID;
import static dev.spelunk.evdev.Codes.ABS_X;
import static dev.spelunk.evdev.Codes.EV_ABS;
import static dev.spelunk.evdev.Codes.EV_LED;
import static dev.spelunk.evdev.Codes.EV_MSC;
import static dev.spelunk.evdev.Codes.EV_REP;
import static dev.spelunk.evdev.Codes.EV_SYN;
import static dev.spelunk.evdev.Codes.INPUT_PROP_DIRECT;
import static dev.spelunk.evdev.Codes.KEY_B;
import static dev.spelunk.evdev.Codes.LED_CAPSL;
import static dev.spelunk.evdev.Codes.MSC_SCAN;
import static dev.spelunk.evdev.Codes.REP_DELAY;
import static dev.spelunk.evdev.Codes.SYN_MT_REPORT;
import static dev.spelunk.evdev.Codes.SYN_REPORT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.evdev.AxisRange;
import dev.spelunk.evdev.Codes;
import dev.spelunk.evdev.DeviceDescription;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.InputEvent;
import dev.spelunk.evdev.Recording;
import dev.spelunk.evdev.VirtualDevice;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.process.Child;
import dev.spelunk.libc.process.Signal;
import dev.spelunk.libc.process.Spawn;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import dev.spelunk.rigs.Rig;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Inner
class EvdevCommandsInGuest {
    @TempDir
    Path folder;

    @Test
    void whatIsRecordedUntilCtrlCIsReplayed() throws Exception {
        Path file = folder.resolve("typing.events");
        try (VirtualDevice keyboard = VirtualDevice.create(DeviceDescription.keyboard("Test keyboard"))) {
            assertThat(spelunk("inputs", "-o", "csv", "--fields", "path,kinds", "-w", "name like 'Test*'")
                            .text())
                    .isEqualTo("path,kinds\n" + keyboard.devnode() + ",keyboard");
            // A replay does not wait for its reader, so the slow first use of this code comes beforehand.
            try (InputDevice original = InputDevice.open(keyboard.devnode())) {
                keyboard.tap(Codes.KEY_B);
                assertThat(presses(original).first()).contains("KEY_B");
            }
            try (Child recorder = Spawn.of(
                            "env",
                            spelunk("record", keyboard.devnode(), file).words().toArray(String[]::new))
                    .start()) {
                Rig.eventually("the recording has begun", () -> file.toFile().length() > 0);
                // Stopped, so that the events are still in the kernel's queue when the signal comes.
                recorder.send(Signal.STOP);
                keyboard.tap(Codes.KEY_A);
                keyboard.tap(Codes.KEY_B);
                recorder.send(Signal.INT);
                recorder.send(Signal.CONT);
                assertThat(recorder.waitFor().code()).isEqualTo(130);
            }
        }
        assertThat(Recording.read(file).events().count()).isEqualTo(8);

        Process replay =
                spelunk("replay", file, "--speed", 3, "--delay", 3).builder().start();
        try (InputDevice copy = InputDevice.open(Path.of(replay.inputReader().readLine()))) {
            assertThat(copy.description().name()).isEqualTo("Test keyboard");
            assertThat(presses(copy).toList()).containsExactly("KEY_A", "KEY_B");
        }
        assertThat(replay.waitFor()).isZero();
    }

    private static Seq<String> presses(InputDevice device) {
        return device.events().where("value == 1").map(InputEvent::codeName);
    }

    @Test
    void eventsShowsADeviceLiveAndSaysWhenItIsUnplugged() throws Exception {
        try (VirtualDevice mouse =
                VirtualDevice.create(DeviceDescription.named("Test mouse").with(Codes.EV_KEY, Codes.BTN_LEFT))) {
            Process events =
                    spelunk("events", mouse.devnode(), "--grab").builder().start();
            assertThat(events.inputReader().readLine()).isEqualTo("name: Test mouse");
            mouse.tap(Codes.BTN_LEFT);
            assertThat(events.inputReader().lines().anyMatch(line -> line.matches(".*EV_KEY +BTN_LEFT +1")))
                    .isTrue();
            mouse.close();
            assertThat(events.waitFor()).isOne();
            assertThat(events.errorReader().readLine()).endsWith("was unplugged");
        }
    }

    @Test
    void recordKeepsAFirstBurstAndWarnsOfALoss() throws Exception {
        Path file = folder.resolve("burst.events");
        DeviceDescription plan = DeviceDescription.named("Burst");
        for (int axis : List.of(ABS_MT_SLOT, ABS_MT_TRACKING_ID, ABS_MT_POSITION_X, ABS_MT_POSITION_Y)) {
            plan = plan.withAxis(axis, AxisRange.of(0, axis == ABS_MT_SLOT ? 9 : 9999));
        }
        try (VirtualDevice screen = VirtualDevice.create(plan)) {
            Process recorder =
                    spelunk("record", screen.devnode(), file).builder().start();
            Rig.eventually("the recording has begun", () -> file.toFile().length() > 0);
            Seq<InputEvent> burst = Seq.range(1, 1000)
                    .flatMap(x -> List.of(
                            InputEvent.of(x * 1000L, EV_ABS, ABS_MT_POSITION_X, x),
                            InputEvent.of(x * 1000L, EV_SYN, SYN_REPORT, 0)));
            long sent = screen.replay(burst, 1);
            Rig.eventually(
                    "all is written",
                    () -> Command.of("grep", "-c", "^E:", file)
                            .run()
                            .out()
                            .strip()
                            .equals("" + sent));
            Command.of("kill", "-STOP", recorder.pid()).succeed();
            screen.replay(burst, 100);
            Command.of("kill", "-CONT", recorder.pid()).succeed();
            assertThat(recorder.errorReader().readLine()).contains("events were lost after the first " + sent);
            screen.close();
            assertThat(recorder.waitFor()).isZero();
        }
    }

    @Test
    void whatEvtestAndLibinputWriteIsRead() throws Exception {
        Rig.requireTools("evtest", "libinput");
        DeviceDescription plan = DeviceDescription.keyboard("Tools: all")
                .with(EV_MSC, MSC_SCAN)
                .with(EV_LED, LED_CAPSL)
                .with(EV_REP, REP_DELAY)
                .withProperty(INPUT_PROP_DIRECT)
                .withAxis(ABS_X, new AxisRange(-5, 999, 1, 2, 12));
        Path evtest = folder.resolve("evtest");
        Path libinput = folder.resolve("libinput");
        try (VirtualDevice virtual = VirtualDevice.create(plan);
                InputDevice device = InputDevice.open(virtual.devnode())) {
            device.setKeyRepeat(new InputDevice.KeyRepeat(Duration.ZERO, Duration.ZERO));
            virtual.sync();
            device.events(Duration.ZERO).count();
            List<Process> tools = List.of(
                    Command.of("evtest", device.path())
                            .builder()
                            .redirectOutput(evtest.toFile())
                            .start(),
                    Command.of("stdbuf", "-oL", "libinput", "record", "--show-keycodes", device.path())
                            .builder()
                            .redirectOutput(libinput.toFile())
                            .start());
            awaitText(evtest, "Testing");
            awaitText(libinput, "events:");
            virtual.emit(EV_MSC, MSC_SCAN, 0xff070004);
            virtual.emit(EV_ABS, ABS_X, -4);
            virtual.emit(EV_SYN, SYN_MT_REPORT, 0);
            virtual.tap(KEY_B);
            virtual.emit(EV_ABS, ABS_X, 777);
            virtual.sync();
            awaitText(evtest, "value 777");
            awaitText(libinput, " 777]");
            List<InputEvent> sent = device.events(Duration.ZERO).toList();
            for (Process tool : tools) {
                Command.of("kill", "-INT", tool.pid()).succeed();
                tool.waitFor();
            }
            assertThat(Recording.read(evtest).events().toList()).hasSize(9).isEqualTo(sent);
            Function<InputEvent, String> untimed = event -> event.codeName() + " " + event.value();
            assertThat(Recording.read(libinput).events().map(untimed).toList())
                    .isEqualTo(Seq.from(sent).map(untimed).toList());
            assertThat(Stream.of(evtest, libinput)
                            .map(file -> Recording.read(file).description()))
                    .containsOnly(plan);
        }
    }

    private static void awaitText(Path file, String text) {
        Rig.eventually(
                file + " has " + text,
                () -> Command.of("grep", "-qF", text, file).run().status() == 0);
    }
}
