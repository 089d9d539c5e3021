package dev.spelunk.cli;

import static dev.spelunk.cli.Cli.spelunk;
import static org.assertj.core.api.Assertions.assertThat;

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
import dev.spelunk.rigs.Inner;
import dev.spelunk.rigs.Rig;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Inner
class EvdevCommandsInGuest {
    @TempDir
    Path folder;

    @Test
    void whatIsRecordedUntilCtrlCIsReplayed() throws Exception {
        Path file = folder.resolve("typing.events");
        try (VirtualDevice keyboard = VirtualDevice.create(
                DeviceDescription.named("Test keyboard").with(Codes.EV_KEY, Codes.KEY_A, Codes.KEY_B))) {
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
}
