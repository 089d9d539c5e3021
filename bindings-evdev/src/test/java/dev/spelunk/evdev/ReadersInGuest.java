package dev.spelunk.evdev;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.Feed;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Inner;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Where two ways of reading meet on one device. */
@Inner
class ReadersInGuest {
    private static final Duration LONG = Duration.ofMinutes(2);
    private static final DeviceDescription PANEL = DeviceDescription.named("Shared panel")
            .with(Codes.EV_KEY, Codes.BTN_TOUCH)
            .withAxis(Codes.ABS_X, AxisRange.of(0, 99))
            .withAxisValue(Codes.ABS_X, 42);

    @Test
    void aWatcherGivesEveryTapAndRefusesASecondReader() {
        try (VirtualDevice panel = VirtualDevice.create(PANEL);
                InputWatcher watcher = InputWatcher.open("name == 'Shared panel'")) {
            InputDevice device = watcher.feed().next(LONG).orElseThrow().device();
            assertThatThrownBy(() -> device.touches().first()).hasMessageContaining("a watcher reads it");
            Feed<TouchEvent> touches =
                    watcher.events().where("type != 'EV_MSC'").gather(TouchEvent.decoder());
            for (int tap = 0; tap < 20; tap++) {
                panel.tap(Codes.BTN_TOUCH);
                assertThat(touches.seq()
                                .take(2)
                                .map(event ->
                                        event.isLifted() + " " + event.touch().x())
                                .toList())
                        .containsExactly("false 42", "true 42");
            }
            panel.emit(Codes.EV_KEY, Codes.BTN_TOUCH, 1);
            panel.sync();
            assertThat(touches.next(LONG)).isPresent();
            panel.close();
            assertThat(touches.next(LONG).orElseThrow().isCancelled()).isTrue();
        }
    }

    @Test
    void readersMayFollowOneAnotherButNotShareTheEvents() {
        try (VirtualDevice panel = VirtualDevice.create(PANEL);
                InputDevice device = InputDevice.open(panel.devnode())) {
            Blocked<Long> first = Blocked.on(() -> device.touches().take(2).count());
            assertThatThrownBy(() -> device.feed().next(LONG)).hasMessageContaining("another thread reads it");
            panel.tap(Codes.BTN_TOUCH);
            assertThat(first.result()).isEqualTo(2);

            Feed<InputEvent> both = Feed.merge(List.of(device.feed(), device.feed()));
            panel.tap(Codes.BTN_TOUCH);
            assertThat(both.next(LONG)).isPresent();
            assertThatThrownBy(() -> both.next(LONG)).hasMessageContaining("another reader has taken some");
            assertThat(both.next(LONG)).isPresent();
            assertThat(device.feed().next(LONG)).isPresent();
            assertThat(device.events(Duration.ZERO).count()).isOne();
        }
    }

    @Test
    void aDeviceThatWasMadeToBlockStillTimesOut() {
        try (VirtualDevice panel = VirtualDevice.create(PANEL);
                InputDevice device = InputDevice.open(panel.devnode())) {
            device.fd().setNonBlocking(false);
            assertThat(device.events(Duration.ofMillis(20)).count()).isZero();
        }
    }

    @Test
    void anUnpluggedKeyboardGivesNoHalfLine() {
        try (KeyboardLayout us = KeyboardLayout.open("us");
                VirtualDevice scanner = VirtualDevice.create(DeviceDescription.keyboard("Scanner"));
                InputDevice device = InputDevice.open(scanner.devnode())) {
            scanner.type("47\n40", us);
            Blocked<List<String>> lines = Blocked.on(() -> us.lines(device).toList());
            scanner.close();
            assertThat(lines.result()).containsExactly("47");
        }
    }
}
