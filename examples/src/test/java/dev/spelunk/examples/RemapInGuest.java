package dev.spelunk.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.evdev.Codes;
import dev.spelunk.evdev.DeviceDescription;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.InputEvent;
import dev.spelunk.evdev.VirtualDevice;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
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
                                        .with(Codes.EV_KEY, Codes.KEY_CAPSLOCK, Codes.KEY_A));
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
            }
            keyboard.close();
            assertThat(remapper.waitFor()).isZero();
        }
    }
}
