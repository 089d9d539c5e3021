package dev.spelunk.udev;

import static dev.spelunk.udev.raw.LibUdev.*;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.fun.Query;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.udev.raw.LibUdev;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.Locale;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Hotplug events, kept from the moment that it was opened. One thread at a time reads it, and waits as on a
 * {@link Feed}; any thread may close it, as closing its {@link Udev} does. The events outlive it.
 *
 * <p>If events come faster than they are read and some are lost, reading throws an {@link ErrnoException} with
 * {@code ENOBUFS}, which no filter can drop. The monitor works on. One from {@link Udev#track} then goes on with the
 * additions, changes and removals that it missed.
 */
public final class Monitor implements AutoCloseable {
    private static final CFunction NEW = CFunction.of(LibUdev.class, "udev_monitor_new_from_netlink");
    private static final CFunction RECEIVE = CFunction.of(LibUdev.class, "udev_monitor_receive_device");

    /** Where events come from. */
    public enum Origin {
        /** The udev daemon, after its rules have run: devices are ready to use, and have their links and tags. */
        UDEV,
        /** The kernel, at once: devices have only the kernel's properties. */
        KERNEL
    }

    private final Handle handle;
    private final Origin origin;
    private final Fd fd;
    private final Supplier<@Nullable DeviceEvent> poll;

    private Monitor(Udev udev, Handle handle, Origin origin, MonitorOptions options, boolean tracking) {
        this.handle = handle;
        this.origin = origin;
        configure(handle, options);
        fd = handle.watch(handle.call("udev_monitor_get_fd", LibUdev::udev_monitor_get_fd));
        Supplier<@Nullable DeviceEvent> receive = () -> {
            DeviceEvent event;
            do {
                event = handle.<@Nullable DeviceEvent>use(Monitor::receive);
            } while (event != null && !options.admitsKindOf(event.device()));
            return event;
        };
        // The scan comes after listening has begun, so that nothing falls between the two.
        poll = tracking ? new Tracker(options.select(udev.devices()), receive)::poll : receive;
    }

    static Monitor open(Udev udev, MonitorOptions options, boolean tracking) {
        boolean daemon = udev.isDaemonRunning();
        Origin origin =
                requireNonNullElse(options.origin, daemon || !options.tags.isEmpty() ? Origin.UDEV : Origin.KERNEL);
        if (origin == Origin.KERNEL && !options.tags.isEmpty()) {
            throw new IllegalArgumentException(
                    "the kernel's events have no tags, so this filter would let none through");
        }
        if (origin == Origin.UDEV && !daemon) {
            throw NEW.failure(LibC.ECONNREFUSED(), "udev")
                    .withHint(
                            "no udev daemon runs here, so no event would ever come; start one, or listen to the kernel, without tags");
        }
        String name = origin.name().toLowerCase(Locale.ROOT);
        Handle handle = udev.handle.child(
                "the " + name + " monitor", context -> NEW.pointer(context, name), LibUdev::udev_monitor_unref);
        return Opening.wrap(handle, made -> new Monitor(udev, made, origin, options, tracking));
    }

    private static void configure(Handle handle, MonitorOptions options) {
        try (Arena arena = Arena.ofConfined()) {
            for (MonitorOptions.Kind kind : options.kinds) {
                // libudev keeps only one devtype for each subsystem, so devtypes are compared in Java.
                MemorySegment subsystem = CStrings.allocate(arena, kind.subsystem());
                handle.call(
                        "udev_monitor_filter_add_match_subsystem_devtype",
                        monitor -> udev_monitor_filter_add_match_subsystem_devtype(
                                monitor, subsystem, MemorySegment.NULL));
            }
            for (String tag : options.tags) {
                handle.call(
                        "udev_monitor_filter_add_match_tag",
                        monitor -> udev_monitor_filter_add_match_tag(monitor, CStrings.allocate(arena, tag)));
            }
        }
        handle.call("udev_monitor_enable_receiving", LibUdev::udev_monitor_enable_receiving);
        if (options.bufferSize > 0) {
            resize(handle, options.bufferSize);
        }
    }

    private static void resize(Handle handle, int bytes) {
        try {
            handle.call(
                    "udev_monitor_set_receive_buffer_size",
                    monitor -> udev_monitor_set_receive_buffer_size(monitor, bytes));
        } catch (ErrnoException failure) {
            throw failure.errno() == LibC.EPERM()
                    ? failure.withHint("ask for less, or raise the sysctl net.core.rmem_max")
                    : failure;
        }
    }

    private static @Nullable DeviceEvent receive(MemorySegment monitor) {
        MemorySegment device;
        try {
            device = RECEIVE.pointer(monitor);
        } catch (ErrnoException failure) {
            if (failure.errno() == LibC.EAGAIN()) {
                return null;
            }
            throw failure.errno() == LibC.ENOBUFS()
                    ? failure.withHint("events were lost, since they came faster than they were read")
                    : failure;
        }
        try {
            String action = requireNonNullElse(CStrings.text(udev_device_get_action(device)), "");
            return new DeviceEvent(
                    DeviceEvent.Action.named(action), udev_device_get_seqnum(device), Device.copy(device));
        } finally {
            udev_device_unref(device);
        }
    }

    /** Where its events come from. */
    public Origin origin() {
        return origin;
    }

    /** The events as they come, until this is closed. */
    public Query<DeviceEvent> events() {
        return DeviceEvent.SCHEMA.query(Feed.<DeviceEvent>of(fd, poll).seq());
    }

    /** The events as they come, until this is closed or none has come for {@code idleTimeout}. */
    public Query<DeviceEvent> events(Duration idleTimeout) {
        return DeviceEvent.SCHEMA.query(Feed.<DeviceEvent>of(fd, poll).seq(idleTimeout));
    }

    /** The events as a feed, to take one at a time or to merge with others. */
    public Feed<DeviceEvent> feed() {
        return Feed.<DeviceEvent>of(fd, poll).withFieldsOf(events());
    }

    /**
     * A descriptor that is readable when an event may have come, for a loop of your own: empty the feed before each
     * wait. It stays this monitor's.
     */
    public Fd fd() {
        return fd;
    }

    /** The {@code struct udev_monitor *}, for the raw layer. It is valid while this is open and reachable. */
    public MemorySegment handle() {
        return handle.pointer();
    }

    @Override
    public void close() {
        handle.close();
    }
}
