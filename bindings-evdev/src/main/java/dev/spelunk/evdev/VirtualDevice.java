package dev.spelunk.evdev;

import static dev.spelunk.evdev.raw.LibEvdev.*;

import dev.spelunk.evdev.internal.Library;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.SeqIterator;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.OpenFlag;
import dev.spelunk.libc.Stat;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.internal.wait.Deadline;
import dev.spelunk.libc.internal.wait.Waiting;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An input device that this program plays, through uinput. To the rest of the machine it is real: what it types is
 * typed. Any thread may use it, one at a time. Closing it, or forgetting it, unplugs it. Only {@link #create},
 * {@link #replay} and reading the {@link #feedback()} wait.
 */
public final class VirtualDevice implements AutoCloseable {
    private static final Path UINPUT = Path.of("/dev/uinput");
    private static final Duration UDEV_PATIENCE = Duration.ofSeconds(5);
    private static final Duration PAUSE = Duration.ofMillis(10);

    private final DeviceDescription description;
    private final Handle handle;
    private final Path devnode;
    private final Feedback feedback;

    /** Waiting on it for nothing is a sleep that a close cuts short. */
    private final Fd sleeper;

    private VirtualDevice(DeviceDescription description, Handle handle, Fd uinput) {
        this.description = description;
        this.handle = handle;
        sleeper = handle.watch(uinput.number());
        feedback = new Feedback(handle, sleeper, description.types().contains(Codes.EV_FF));
        String node = handle.<@Nullable String>use(device -> CStrings.text(libevdev_uinput_get_devnode(device)));
        if (node == null) {
            throw new ErrnoException(
                    "libevdev_uinput_get_devnode",
                    description.name(),
                    LibC.ENODEV(),
                    "load the module evdev, and mount /sys");
        }
        devnode = Path.of(node);
        awaitUdev();
    }

    /**
     * Plugs in a device like this one; for a clone, pass a device's or a recording's description. When this returns,
     * its node can be opened, and udev, where it runs, has given the node its permissions.
     */
    public static VirtualDevice create(DeviceDescription description) {
        Library.load();
        if (description.name().isEmpty() || CStrings.encode(description.name()).length >= UINPUT_MAX_NAME_SIZE()) {
            throw new IllegalArgumentException(
                    "a virtual device's name has 1 to " + (UINPUT_MAX_NAME_SIZE() - 1) + " bytes");
        }
        description.axes().forEach((code, range) -> {
            if (range.min() > range.max()) {
                throw new IllegalArgumentException(
                        "the range of " + Names.code(Codes.EV_ABS, code) + " ends before it starts");
            }
        });
        return Opening.wrap(openUinput(), uinput -> create(description, uinput));
    }

    private static VirtualDevice create(DeviceDescription description, Fd uinput) {
        try (Handle plan = Descriptions.newDevice(description.name());
                Arena arena = Arena.ofConfined()) {
            plan.run(device -> Descriptions.write(description, device));
            MemorySegment out = arena.allocate(C_POINTER);
            plan.call(
                    "libevdev_uinput_create_from_device",
                    device -> libevdev_uinput_create_from_device(device, uinput.number(), out));
            Handle handle = Handle.own("the virtual device " + description.name(), out.get(C_POINTER, 0), device -> {
                libevdev_uinput_destroy(device);
                uinput.close();
            });
            return Opening.wrap(handle, made -> new VirtualDevice(description, made, uinput));
        }
    }

    private static Fd openUinput() {
        try {
            return Fd.open(UINPUT, OpenFlag.READ, OpenFlag.WRITE, OpenFlag.NON_BLOCKING);
        } catch (ErrnoException failure) {
            boolean absent = failure.errno() == LibC.ENOENT() || failure.errno() == LibC.ENODEV();
            throw failure.withHint(
                    absent
                            ? "load the module with 'modprobe uinput'"
                            : failure.errno() == LibC.EACCES()
                                    ? "run as root, or give a group this file with a udev rule"
                                    : "");
        }
    }

    // The kernel has made the node by now. udev writes its record of a device after it has set the node's permissions.
    private void awaitUdev() {
        if (Files.exists(Path.of("/run/udev/control")) && Files.exists(devnode)) {
            Path record = Path.of(
                    "/run/udev/data/c" + Stat.of(devnode).specialDevice().orElseThrow());
            for (Deadline deadline = Deadline.after(UDEV_PATIENCE); !Files.exists(record) && !deadline.hasPassed(); ) {
                pause(PAUSE);
            }
        }
    }

    /** What it can report. */
    public DeviceDescription description() {
        return description;
    }

    /** Its node, such as {@code /dev/input/event7}. A reader gets only the events that come after it has opened that. */
    public Path devnode() {
        return devnode;
    }

    /** Sends an event that it can report. Readers see it with the next {@link #sync()}. */
    public void emit(int type, int code, int value) {
        if (!description.has(type, code)) {
            throw new IllegalArgumentException(
                    description.name() + " has no " + new EventCode(type, code) + ", so the kernel would ignore it");
        }
        handle.call("libevdev_uinput_write_event", device -> libevdev_uinput_write_event(device, type, code, value));
    }

    /** Passes an event on, with the time of now. A {@code SYN_DROPPED} concerned its own reader, and is left out. */
    public void emit(EventView event) {
        if (!event.is(Codes.EV_SYN, Codes.SYN_DROPPED)) {
            emit(event.type(), event.code(), event.value());
        }
    }

    /** Ends a frame with {@code SYN_REPORT}. */
    public void sync() {
        emit(Codes.EV_SYN, Codes.SYN_REPORT, 0);
    }

    /** Presses a key or button and releases it, a frame each. */
    public void tap(int key) {
        for (int value : List.of(1, 0)) {
            emit(Codes.EV_KEY, key, value);
            sync();
        }
    }

    /**
     * Sends events at their own pace, {@code speed} times as fast, and returns how many it sent; those that it cannot
     * report are left out. It blocks until the last one, a close from another thread, or an interrupt.
     */
    public long replay(Seq<InputEvent> events, double speed) {
        if (!(speed > 0)) {
            throw new IllegalArgumentException("the speed is not above zero: " + speed);
        }
        try (SeqIterator<InputEvent> each = events.filter(event ->
                        description.has(event.type(), event.code()) && !event.is(Codes.EV_SYN, Codes.SYN_DROPPED))
                .iterator()) {
            long sent = 0;
            long start = 0;
            long first = 0;
            for (; each.hasNext(); sent++) {
                InputEvent event = each.next();
                if (sent == 0) {
                    start = System.nanoTime();
                    first = event.micros();
                }
                Waiting.checkInterrupt(List.of(sleeper));
                // Each is due by the clock, so that small delays do not add up.
                pause(Duration.ofNanos((long) ((event.micros() - first) * 1e3 / speed - (System.nanoTime() - start))));
                emit(event);
            }
            return sent;
        }
    }

    private void pause(Duration time) {
        if (time.isPositive()) {
            Waiting.await(sleeper, 0, Deadline.after(time));
        }
    }

    /** What readers send to it: LEDs, sounds, and {@code EV_FF} with an effect's id. Unread events are dropped in time. */
    public Feed<InputEvent> feedback() {
        return feedback.events;
    }

    /** The rumble that a reader has uploaded under an id. */
    public Optional<Rumble.Effect> rumble(int id) {
        return Optional.ofNullable(feedback.rumbles.get(id));
    }

    /** The {@code struct libevdev_uinput *}, for the raw layer. It is valid while this is open and reachable. */
    public MemorySegment handle() {
        return handle.pointer();
    }

    @Override
    public void close() {
        handle.close();
    }
}
