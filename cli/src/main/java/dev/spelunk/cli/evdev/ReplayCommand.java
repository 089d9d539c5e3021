package dev.spelunk.cli.evdev;

import dev.spelunk.cli.IdleTimeout;
import dev.spelunk.cli.Output;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.UsageException;
import dev.spelunk.evdev.AxisRange;
import dev.spelunk.evdev.Codes;
import dev.spelunk.evdev.DeviceDescription;
import dev.spelunk.evdev.Recording;
import dev.spelunk.evdev.RecordingException;
import dev.spelunk.evdev.VirtualDevice;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "replay",
        description =
                "Plug in a copy of a recording's device, print its node, and play the events. What was typed is typed again.",
        footer = {"  sudo spelunk replay typing.events", "  sudo spelunk replay drawing.events --speed 4 --delay 3"})
public final class ReplayCommand extends Subcommand {
    /** Unplugging throws away what readers have not yet taken. */
    private static final Duration LINGER = Duration.ofMillis(500);

    @Parameters(
            paramLabel = "RECORDING",
            description = "What evemu-record, evtest or 'libinput record' wrote, or a raw dump of a device.")
    Path file = Path.of("");

    @Option(
            names = "--speed",
            paramLabel = "FACTOR",
            description = "How many times as fast as it was recorded; by default 1.")
    double speed = 1;

    @Option(
            names = "--delay",
            paramLabel = "SECONDS",
            description = "The time that programs get to open the device; by default 1.")
    double delay = 1;

    @Mixin
    DeviceChoice choice = new DeviceChoice();

    @Override
    protected void run(Output out) throws IOException {
        if (!(speed > 0)) {
            throw new UsageException("--speed takes a factor above 0");
        }
        Duration wait = IdleTimeout.seconds("--delay", delay);
        Recording recording = choice.read(file);
        try (VirtualDevice device = VirtualDevice.create(plan(recording))) {
            recording.initialState().switches().stream()
                    .filter(code -> device.description().has(Codes.EV_SW, code))
                    .forEach(code -> device.emit(Codes.EV_SW, code, 1));
            recording.initialState().leds().stream()
                    .filter(code -> device.description().has(Codes.EV_LED, code))
                    .forEach(code -> device.emit(Codes.EV_LED, code, 1));
            device.sync();
            out.println(device.devnode().toString());
            out.flush();
            Thread.sleep(wait);
            try {
                device.replay(recording.events(), speed);
            } finally {
                Thread.sleep(LINGER);
            }
        } catch (InterruptedException e) {
            throw new InterruptedIOException("interrupted");
        }
    }

    /** The kernel drops an event that changes nothing, so no axis may start at its first recorded value. */
    private DeviceDescription plan(Recording recording) {
        DeviceDescription plan = recording.description();
        if (plan.axes().isEmpty() || !Files.isRegularFile(file)) {
            return plan;
        }
        Map<Integer, Integer> first = new HashMap<>();
        try {
            recording.events().filter(event -> event.type() == Codes.EV_ABS).forEach(event -> {
                // Once a touch has used the slot that the device starts in, that has to stay.
                first.putIfAbsent(
                        event.code() > Codes.ABS_MT_SLOT ? Codes.ABS_MT_SLOT : event.code(),
                        event.code() > Codes.ABS_MT_SLOT ? -1 : event.value());
            });
        } catch (RecordingException later) {
            // The replay reports it, after the events before it.
        }
        for (Map.Entry<Integer, AxisRange> axis : plan.axes().entrySet()) {
            int start = plan.axisValue(axis.getKey());
            if (Objects.equals(first.get(axis.getKey()), start)) {
                plan = plan.withAxisValue(axis.getKey(), start < axis.getValue().max() ? start + 1 : start - 1);
            }
        }
        return plan;
    }
}
