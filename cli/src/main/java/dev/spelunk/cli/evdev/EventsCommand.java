package dev.spelunk.cli.evdev;

import static java.util.Objects.requireNonNullElse;

import dev.spelunk.cli.IdleTimeout;
import dev.spelunk.cli.Output;
import dev.spelunk.cli.Style;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.UsageException;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Listing;
import dev.spelunk.evdev.DeviceDescription;
import dev.spelunk.evdev.DeviceState;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.InputEvent;
import dev.spelunk.evdev.KeyboardLayout;
import dev.spelunk.evdev.Recording;
import dev.spelunk.fun.Query;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.Stat;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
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
            "  spelunk events typing.events -o csv",
            "  spelunk events typing.events --text --layout de"
        })
public final class EventsCommand extends Subcommand {
    @Parameters(
            paramLabel = "DEVICE|RECORDING",
            arity = "1..*",
            description = "One recording, or any number of devices.")
    List<Path> paths = new ArrayList<>();

    @Option(names = "--grab", description = "Keep the events from other programs, once no key is down.")
    boolean grab;

    @Option(names = "--text", description = "Print the lines that are typed. --limit counts lines.")
    boolean text;

    @Option(
            names = "--layout",
            paramLabel = "NAME",
            description = "For --text: such as de or 'us(intl)'; by default us.")
    @Nullable
    String layoutName;

    @Option(
            names = "--xkb-option",
            paramLabel = "OPTION",
            description = "For --text: such as compose:menu. Repeatable.")
    List<String> xkbOptions = new ArrayList<>();

    @Mixin
    DeviceChoice choice = new DeviceChoice();

    @Mixin
    IdleTimeout timeout = new IdleTimeout();

    @Mixin
    Listing listing = new Listing();

    @Override
    protected void run(Output out) {
        if (!text && (layoutName != null || !xkbOptions.isEmpty())) {
            throw new UsageException("--layout and --xkb-option need --text");
        }
        if (text
                && (listing.isSorted()
                        || listing.isCounting()
                        || !listing.columns().isEmpty()
                        || !listing.format("text").equals("text"))) {
            throw new UsageException("--text prints plain lines, which have no format, fields, order or counts");
        }
        try (KeyboardLayout keys = text ? openLayout() : null) {
            show(keys, out);
        }
    }

    private KeyboardLayout openLayout() {
        try {
            return KeyboardLayout.open(requireNonNullElse(layoutName, "us"), xkbOptions.toArray(String[]::new));
        } catch (IllegalArgumentException unknown) {
            throw new UsageException("--layout: " + unknown.getMessage());
        }
    }

    private void show(@Nullable KeyboardLayout keys, Output out) {
        if (paths.size() == 1 && Stat.of(paths.getFirst()).type() != FileType.CHAR) {
            Recording recording = choice.read(paths.getFirst());
            if (keys != null) {
                printText(keys, recording.events(), recording.initialState(), out);
                return;
            }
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
            Query<InputEvent> events = InputDevice.merge(devices, timeout.duration());
            if (keys == null) {
                print(devices.stream().map(InputDevice::description).toList(), events, layout.live(), out);
            } else {
                // On Ctrl-C the events end, so that the line that has begun is printed too.
                CompletableFuture<Boolean> printed = new CompletableFuture<>();
                Output.onExit(() -> {
                    devices.forEach(InputDevice::close);
                    printed.join();
                });
                try {
                    printText(keys, events, devices.getFirst().stateAsRead(), out);
                } finally {
                    printed.complete(true);
                }
            }
            devices.stream().filter(InputDevice::isUnplugged).forEach(device -> out.fail(device + " was unplugged"));
        } finally {
            devices.forEach(InputDevice::close);
        }
    }

    private void printText(KeyboardLayout keys, Query<InputEvent> events, DeviceState start, Output out) {
        if (!listing.explained(events, out)) {
            keys.lines(listing.narrow(events), start).take(listing.limit()).forEach(line -> {
                out.println(Stream.of(line.split("\t", -1)).map(Style::visible).collect(Collectors.joining("\t")));
                out.flush();
            });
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
