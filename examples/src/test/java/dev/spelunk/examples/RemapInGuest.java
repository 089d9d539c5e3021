package dev.spelunk.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.evdev.Codes;
import dev.spelunk.evdev.DeviceDescription;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.InputEvent;
import dev.spelunk.evdev.VirtualDevice;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import dev.spelunk.rigs.Rig;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;

@Inner
class RemapInGuest {
    @Test
    void capsLockBecomesEscapeAndTheOriginalIsSilent() throws Exception {
        try (VirtualDevice keyboard =
                        VirtualDevice.create(
                                DeviceDescription.named("Keyboard")
                                        .with(Codes.EV_KEY, Codes.KEY_CAPSLOCK, Codes.KEY_A)
                                        .with(Codes.EV_LED, Codes.LED_KANA));
                InputDevice original = InputDevice.open(keyboard.devnode())) {
            Process remapper =
                    Command.java(Class.forName("RemapKeys"))
                            .with(keyboard.devnode())
                            .builder()
                            .redirectError(ProcessBuilder.Redirect.INHERIT)
                            .start();
            try (InputDevice remapped =
                    InputDevice.open(Path.of(remapper.inputReader().readLine()))) {
                keyboard.tap(Codes.KEY_CAPSLOCK);
                keyboard.tap(Codes.KEY_A);
                assertThat(
                                remapped.events()
                                        .where("value == 1")
                                        .map(InputEvent::codeName)
                                        .take(2)
                                        .toList())
                        .containsExactly("KEY_ESC", "KEY_A");
                assertThat(original.events(Duration.ZERO).count()).isZero();
                remapped.setLed(Codes.LED_KANA, true);
                Rig.eventually(
                        "the real LED is lit",
                        () -> original.state().leds().contains(Codes.LED_KANA));
            }
            keyboard.close();
            assertThat(remapper.waitFor()).isZero();
        }
    }

    @Test
    void aWatcherSeesATypistComeTypeAndGo() throws Exception {
        Process watcher = Command.java(Class.forName("WatchKeyboards")).builder().start();
        Process typist = Command.java(Class.forName("TypeText")).with("de").builder().start();
        try {
            assertThat(watcher.inputReader().lines().anyMatch("+ Typist"::equals)).isTrue();
            typist.outputWriter().append("Zé\n").flush();
            assertThat(watcher.inputReader().lines().limit(5))
                    .containsExactly("KEY_LEFTSHIFT", "KEY_Y", "KEY_EQUAL", "KEY_E", "KEY_ENTER");
            typist.outputWriter().close();
            assertThat(watcher.inputReader().readLine()).isEqualTo("- Typist");
        } finally {
            watcher.destroy();
            typist.destroy();
        }
    }
}
