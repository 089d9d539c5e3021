package dev.spelunk.cli.evdev;

import dev.spelunk.cli.IdleTimeout;
import dev.spelunk.cli.Output;
import dev.spelunk.cli.Style;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Listing;
import dev.spelunk.evdev.DeviceDescription;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.InputEvent;
import dev.spelunk.evdev.Recording;
import dev.spelunk.fun.Query;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.Stat;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "events",
        description = {
            "Show the events of a recording, or of devices until Ctrl-C.",
            "Fields: time, type, code, value, catchup, source."
        },
        footer = {
            "  spelunk events /dev/input/event3 -w \"type == 'EV_KEY'\"",
            "  spelunk events /dev/input/event* --limit 100",
            "  spelunk events typing.events -o csv"
        })
public final class EventsCommand extends Subcommand {
    @Parameters(
            paramLabel = "DEVICE|RECORDING",
            arity = "1..*",
            description = "One recording, or any number of devices.")
    List<Path> paths = new ArrayList<>();

    @Option(names = "--grab", description = "Keep the events from other programs, once no key is down.")
    boolean grab;

    @Mixin
    IdleTimeout timeout = new IdleTimeout();

    @Mixin
    Listing listing = new Listing();

    @Override
    protected void run(Output out) {
        if (paths.size() == 1 && Stat.of(paths.getFirst()).type() != FileType.CHAR) {
            Recording recording = Recording.read(paths.getFirst());
            List<DeviceDescription> descriptions =
                    recording.hasDescription() ? List.of(recording.description()) : List.of();
            Layout layout = Layout.of("Events in " + recording, "time", "type", "code", "value");
            // A pipe may come from a device, and then its events should not wait for the ones after them.
            boolean live = Stat.of(paths.getFirst()).type() != FileType.FILE && !listing.isSorted();
            print(descriptions, recording.events(), live ? layout.live() : layout, out);
            return;
        }
        List<InputDevice> devices = new ArrayList<>();
        try {
            paths.forEach(path -> devices.add(InputDevice.open(path)));
            for (InputDevice device : devices) {
                if (grab && !device.grabWhenIdle(Duration.ofSeconds(10))) {
                    throw new IllegalStateException("a key of " + device + " stays down, so it was not grabbed");
                }
            }
            Layout layout = devices.size() == 1
                    ? Layout.of("Input events", "time", "type", "code", "value")
                    : Layout.of("Input events", "source", "time", "type", "code", "value");
            print(
                    devices.stream().map(InputDevice::description).toList(),
                    InputDevice.merge(devices, timeout.duration()),
                    layout.live(),
                    out);
            devices.stream().filter(InputDevice::isUnplugged).forEach(device -> out.fail(device + " was unplugged"));
        } finally {
            devices.forEach(InputDevice::close);
        }
    }

    private void print(List<DeviceDescription> descriptions, Query<InputEvent> events, Layout layout, Output out) {
        if (listing.explained(events, out)) {
            return;
        }
        // Checks the flags, so that a mistake in them prints nothing else.
        listing.narrow(events);
        if (listing.format("table").equals("table")) {
            descriptions.forEach(description -> (description + "\n\n")
                    .lines()
                    .forEach(line -> out.println(out.style().dim(Style.visible(line)))));
            out.flush();
        }
        listing.print(events, layout, out);
    }
}
