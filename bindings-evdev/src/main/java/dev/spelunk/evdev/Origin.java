package dev.spelunk.evdev;

import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * The open device or the recording that an event came from, as far as a decoder needs to know it. Each opening is an
 * origin of its own, also under the same path. It holds nothing native, so events outlive their source.
 */
final class Origin {
    final Path path;

    /** Null for a recording that has none. */
    final @Nullable DeviceDescription description;

    /** An object of its own, which a decoder can keep without keeping the origin. */
    final AtomicBoolean unplugged = new AtomicBoolean();

    /** Counts the events that a device has handed out. */
    int handedOut;

    private final DeviceState initial;
    private final @Nullable TrackedState live;

    Origin(Path path, @Nullable DeviceDescription description, DeviceState initial) {
        this(path, description, initial, null);
    }

    Origin(Path path, DeviceDescription description, TrackedState live) {
        this(path, description, live.snapshot(), live);
    }

    private Origin(
            Path path, @Nullable DeviceDescription description, DeviceState initial, @Nullable TrackedState live) {
        this.path = path;
        this.description = description;
        this.initial = initial;
        this.live = live;
    }

    /** The device's state just after an event. It is known only until the device hands out the next one. */
    static Optional<DeviceState> stateAfter(InputEvent event) {
        Origin origin = event.origin;
        return origin != null && origin.live != null && origin.handedOut == event.serial
                ? Optional.of(origin.live.snapshot())
                : Optional.empty();
    }

    /** The state for a decoder that starts with this event. Events that were stored first start from the opening. */
    static DeviceState stateToStartFrom(InputEvent event) {
        return stateAfter(event).orElse(event.origin == null ? DeviceState.NONE : event.origin.initial);
    }
}
