package dev.spelunk.cli.udev;

import dev.spelunk.cli.IdleTimeout;
import dev.spelunk.cli.Output;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Listing;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.udev.DeviceEvent;
import dev.spelunk.udev.Monitor;
import dev.spelunk.udev.MonitorOptions;
import dev.spelunk.udev.Udev;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "monitor",
        description = {
            "Show devices as they come, change and go, until Ctrl-C.",
            "Fields: action, seqnum, and those of 'spelunk devices'."
        },
        footer = {
            "  spelunk monitor",
            "  spelunk monitor -s block/disk -w \"action == 'add'\" --limit 1",
            "  spelunk monitor --present -s net -o json"
        })
public final class MonitorCommand extends Subcommand {
    @Option(
            names = {"-s", "--subsystem"},
            paramLabel = "NAME[/DEVTYPE]",
            description = "Only this subsystem. May be repeated.")
    List<String> subsystems = new ArrayList<>();

    @Option(
            names = {"-t", "--tag"},
            paramLabel = "TAG",
            description = "Only devices with this tag. May be repeated.")
    List<String> tags = new ArrayList<>();

    @Option(
            names = "--from",
            paramLabel = "udev|kernel",
            description = "By default the udev daemon if one runs, and else the kernel.")
    Monitor.@Nullable Origin origin;

    @Option(names = "--present", description = "Start with the devices that are there now.")
    boolean present;

    @Mixin
    IdleTimeout timeout = new IdleTimeout();

    @Mixin
    Listing listing = new Listing();

    @Override
    protected void run(Output out) {
        try (Udev udev = Udev.open();
                Monitor monitor = present ? udev.track(options()) : udev.monitor(options())) {
            Feed<DeviceEvent> feed = monitor.feed();
            Seq<DeviceEvent> events = Seq.<Feed<DeviceEvent>, DeviceEvent>using(
                    () -> announce(monitor, feed, out), _ -> next(feed, out), _ -> {});
            listing.print(
                    monitor.events().over(events),
                    Layout.of("Device events", "seqnum", "action", "subsystem", "devnode", "syspath")
                            .live(),
                    out);
        }
    }

    private Feed<DeviceEvent> announce(Monitor monitor, Feed<DeviceEvent> feed, Output out) {
        if (origin == null && monitor.origin() == Monitor.Origin.KERNEL) {
            out.warn("no udev daemon runs here, so these are the kernel's events");
        }
        return feed;
    }

    private @Nullable DeviceEvent next(Feed<DeviceEvent> feed, Output out) {
        while (true) {
            try {
                return feed.next(timeout.duration()).orElse(null);
            } catch (ErrnoException failure) {
                if (failure.errno() != LibC.ENOBUFS()) {
                    throw failure;
                }
                out.fail(failure.getMessage());
            }
        }
    }

    private MonitorOptions options() {
        MonitorOptions options = origin == null
                ? MonitorOptions.defaults()
                : MonitorOptions.defaults().from(origin);
        for (String subsystem : subsystems) {
            String[] parts = subsystem.split("/", 2);
            options = parts.length == 1 ? options.subsystem(subsystem) : options.subsystem(parts[0], parts[1]);
        }
        for (String tag : tags) {
            options = options.tag(tag);
        }
        return options;
    }
}
