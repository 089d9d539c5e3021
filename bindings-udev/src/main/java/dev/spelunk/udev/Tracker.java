package dev.spelunk.udev;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.udev.DeviceEvent.Action;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.SequencedMap;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Joins a scan to the events that raced with it, by keeping the set of devices that the reader has been told of. */
final class Tracker {
    private static final Set<String> OF_THE_EVENT = Set.of("ACTION", "SEQNUM", "DEVPATH_OLD");

    private final Seq<Device> scan;
    private final Supplier<@Nullable DeviceEvent> events;
    private final SequencedMap<Path, Device> known = new LinkedHashMap<>();
    private final Queue<DeviceEvent> fromScan = new ArrayDeque<>();
    private boolean behind;

    Tracker(Seq<Device> scan, Supplier<@Nullable DeviceEvent> events) {
        this.scan = scan;
        this.events = events;
        rescan(Action.PRESENT);
    }

    @Nullable
    DeviceEvent poll() {
        try {
            if (behind) {
                catchUp();
            }
            while (fromScan.isEmpty()) {
                DeviceEvent event = events.get();
                DeviceEvent news = event == null ? null : reconcile(event);
                if (event == null || news != null) {
                    return news;
                }
            }
            return fromScan.remove();
        } catch (ErrnoException failure) {
            behind |= failure.errno() == LibC.ENOBUFS();
            throw failure;
        }
    }

    // What is still queued is older than what was lost, so it would undo the new scan.
    private void catchUp() {
        DeviceEvent stale;
        do {
            stale = events.get();
        } while (stale != null);
        rescan(Action.ADD);
        behind = false;
    }

    private void rescan(Action appeared) {
        Map<Path, Device> now = new LinkedHashMap<>();
        scan.forEach(device -> now.put(Device.path(device.syspath), device));
        known.reversed().forEach((path, device) -> {
            if (!now.containsKey(path)) {
                fromScan.add(new DeviceEvent(Action.REMOVE, 0, device));
            }
        });
        now.forEach((path, device) -> {
            Device before = known.get(path);
            if (before == null || differ(before, device)) {
                fromScan.add(new DeviceEvent(before == null ? appeared : Action.CHANGE, 0, device));
            }
        });
        known.clear();
        known.putAll(now);
    }

    /** The event as the reader should hear it, or null if the scan has told of it already. */
    private @Nullable DeviceEvent reconcile(DeviceEvent event) {
        Device device = event.device();
        Path path = Device.path(device.syspath);
        if (event.action() == Action.REMOVE) {
            return known.remove(path) == null ? null : event;
        }
        Device before = known.put(path, device);
        if (event.action() == Action.MOVE) {
            Path old = Path.of("/sys")
                    .resolve(Path.of("/").relativize(Device.path(device.properties.getOrDefault("DEVPATH_OLD", "/"))));
            Device moved = old.equals(path) ? before : known.remove(old);
            if (moved != null) {
                moveChildren(old, path);
                // If the scan saw the new name and an event told of the old, they were one device all along.
                return before == null || old.equals(path)
                        ? event
                        : new DeviceEvent(Action.REMOVE, event.seqnum(), moved);
            }
        } else if (before != null && event.action() != Action.ADD) {
            return event;
        }
        if (before == null) {
            return new DeviceEvent(Action.ADD, event.seqnum(), device);
        }
        return event.action() == Action.ADD && differ(before, device)
                ? new DeviceEvent(Action.CHANGE, event.seqnum(), device)
                : null;
    }

    private void moveChildren(Path from, Path to) {
        for (Path child : List.copyOf(known.keySet())) {
            if (child.startsWith(from)) {
                known.put(to.resolve(from.relativize(child)), requireNonNull(known.remove(child)));
            }
        }
    }

    private static boolean differ(Device one, Device other) {
        return !one.hasPropertiesOf(other, Tracker::isOfTheEvent);
    }

    private static boolean isOfTheEvent(String property) {
        return OF_THE_EVENT.contains(property) || property.startsWith("SYNTH_");
    }
}
