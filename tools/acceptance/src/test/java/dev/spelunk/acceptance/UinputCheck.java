package dev.spelunk.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.evdev.Codes;
import dev.spelunk.evdev.DeviceDescription;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.VirtualDevice;
import dev.spelunk.rigs.Inner;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** For a guest: the one portable check that needs a kernel of its own. */
@Inner
class UinputCheck {
    @Test
    void aVirtualKeyIsReadBack() {
        try (VirtualDevice keys =
                        VirtualDevice.create(DeviceDescription.named("Keys").with(Codes.EV_KEY, Codes.KEY_A));
                InputDevice reader = InputDevice.open(keys.devnode())) {
            keys.tap(Codes.KEY_A);
            assertThat(reader.events(Duration.ofMinutes(2))
                            .where("type == 'EV_KEY'")
                            .take(2)
                            .map(event -> event.codeName() + " " + event.value()))
                    .containsExactly("KEY_A 1", "KEY_A 0");
        }
    }
}
