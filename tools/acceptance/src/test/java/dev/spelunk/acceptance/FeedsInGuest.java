package dev.spelunk.acceptance;

import dev.spelunk.evdev.AxisRange;
import dev.spelunk.evdev.Codes;
import dev.spelunk.evdev.DeviceDescription;
import dev.spelunk.evdev.InputChange;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.InputWatcher;
import dev.spelunk.evdev.VirtualDevice;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.system.PressureMonitor;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import dev.spelunk.rigs.StallingGroup;
import dev.spelunk.screen.Screen;
import dev.spelunk.screen.ScreenTouch;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;

/** The live sources of input devices, screens and control groups. */
@Inner
class FeedsInGuest extends FeedContract {
    private static final DeviceDescription PEDAL =
            DeviceDescription.named("Pedal").with(Codes.EV_KEY, Codes.KEY_SPACE).with(Codes.EV_LED, Codes.LED_KANA);
    private static final DeviceDescription PANEL = DeviceDescription.named("Panel")
            .with(Codes.EV_KEY, Codes.BTN_TOUCH)
            .withProperty(Codes.INPUT_PROP_DIRECT)
            .withAxis(Codes.ABS_X, AxisRange.of(0, 99))
            .withAxis(Codes.ABS_Y, AxisRange.of(0, 99));

    @Override
    Map<String, Callable<LiveSource>> sources() {
        Map<String, Callable<LiveSource>> all = new LinkedHashMap<>();
        all.put("InputDevice.feed", () -> {
            VirtualDevice pedal = VirtualDevice.create(PEDAL);
            InputDevice device = InputDevice.open(pedal.devnode());
            return new LiveSource(device.feed(), device, () -> press(pedal), pedal).endingBy(pedal::close);
        });
        all.put(
                "InputWatcher.feed",
                () -> watched(watcher -> watcher.feed().filter(InputChange.Reported.class::isInstance)));
        all.put("InputWatcher.events", () -> watched(InputWatcher::events));
        all.put("VirtualDevice.feedback", () -> {
            VirtualDevice pedal = VirtualDevice.create(PEDAL);
            InputDevice device = InputDevice.open(pedal.devnode());
            LiveSource.Action toggle =
                    () -> device.setLed(Codes.LED_KANA, device.state().leds().isEmpty());
            return new LiveSource(pedal.feedback(), pedal, toggle, device);
        });
        all.put("Screen.flips", () -> {
            Screen screen = Screen.open();
            return new LiveSource(screen.flips(), screen, () -> screen.draw(_ -> {}));
        });
        all.put("Screen.changes", () -> {
            Screen screen = Screen.open();
            LiveSource.Action toggle = () -> switchTo(
                    Files.readString(Path.of("/sys/class/tty/tty0/active")).equals("tty1\n") ? 2 : 1);
            return new LiveSource(screen.changes(), screen, toggle, () -> switchTo(1));
        });
        all.put("Screen.touches", () -> {
            VirtualDevice panel = VirtualDevice.create(PANEL);
            Screen screen = Screen.open();
            return new LiveSource(
                    screen.touches().filter(ScreenTouch::isLifted), screen, () -> panel.tap(Codes.BTN_TOUCH), panel);
        });
        all.put("PressureMonitor.stalls", () -> {
            StallingGroup group = new StallingGroup();
            PressureMonitor monitor = PressureMonitor.open(
                    group.directory(),
                    PressureMonitor.Resource.CPU,
                    PressureMonitor.Stall.SOME,
                    Duration.ofMillis(50),
                    Duration.ofSeconds(2));
            return new LiveSource(monitor.stalls(), monitor, group::stall, group).endingBy(group::close);
        });
        return all;
    }

    private static void switchTo(int terminal) {
        Command.of("busybox", "chvt", terminal).succeed();
    }

    private static void press(VirtualDevice pedal) {
        pedal.tap(Codes.KEY_SPACE);
    }

    private static LiveSource watched(Function<InputWatcher, Feed<?>> feed) {
        VirtualDevice pedal = VirtualDevice.create(PEDAL);
        InputWatcher watcher = InputWatcher.open("name == 'Pedal'");
        return new LiveSource(feed.apply(watcher), watcher, () -> press(pedal), pedal);
    }
}
