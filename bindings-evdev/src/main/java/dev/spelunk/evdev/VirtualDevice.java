package dev.spelunk.evdev;

import static dev.spelunk.evdev.raw.LibEvdev.*;
import static dev.spelunk.evdev.raw.LibEvdev.UI_SET_PHYS;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_uinput_create_from_device;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_uinput_destroy;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_uinput_get_devnode;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_uinput_write_event;
import static java.nio.charset.StandardCharsets.UTF_8;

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
import dev.spelunk.libc.system.SystemClock;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * An input device that this program plays, through uinput. To the rest of the machine it is real: what it types is
 * typed. Any thread may use it, one at a time. Closing it, or forgetting it, unplugs it. Only {@link #create},
 * {@link #type}, {@link #replay} and reading the {@link #feedback()} wait.
 */
public final class VirtualDevice implements AutoCloseable {
    private static final Path UINPUT = Path.of("/dev/uinput");
    private static final Duration UDEV_PATIENCE = Duration.ofSeconds(5);
    private static final Duration PAUSE = Duration.ofMillis(10);

    /** uinput takes fewer than a real device may have. */
    private static final int MAX_SLOTS = 100;

    private final DeviceDescription description;
    private final Handle handle;
    private final Path devnode;
    private final Feedback feedback;

    /** Waiting on it for nothing is a sleep that a close cuts short. */
    private final Fd sleeper;

    private VirtualDevice(DeviceDescription description, Handle handle, Fd uinput, Duration began) {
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
        if (description.isRecorded() && description.has(Codes.EV_REP, Codes.REP_DELAY)) {
            emit(Codes.EV_REP, Codes.REP_DELAY, 0);
            emit(Codes.EV_REP, Codes.REP_PERIOD, 0);
            sync();
        }
        // The kernel starts in slot 0, whatever the axis says.
        if (description.axisValue(Codes.ABS_MT_SLOT) != 0) {
            emit(Codes.EV_ABS, Codes.ABS_MT_SLOT, description.axisValue(Codes.ABS_MT_SLOT));
        }
        awaitUdev(began);
    }

    /**
     * Plugs in a device like this one; for a clone, pass a device's or a recording's description. When this returns,
     * its node can be opened, and udev, where it runs, has given the node its permissions.
     *
     * <p>A recording's description makes a device that passes the recorded events on as they are: it has no fuzz, and
     * repeats no key by itself. What uinput would refuse of it is cut to fit.
     */
    public static VirtualDevice create(DeviceDescription plan) {
        Library.load();
        DeviceDescription description = plan.isRecorded() ? playable(plan) : plan;
        if (description.name().isEmpty() || CStrings.encode(description.name()).length >= UINPUT_MAX_NAME_SIZE()) {
            throw new IllegalArgumentException(
                    "a virtual device's name has 1 to " + (UINPUT_MAX_NAME_SIZE() - 1) + " bytes");
        }
        description.axes().forEach(VirtualDevice::check);
        return Opening.wrap(openUinput(), uinput -> create(description, uinput));
    }

    private static void check(int code, AxisRange range) {
        String axis = Names.code(Codes.EV_ABS, code);
        if (range.min() > range.max()) {
            throw new IllegalArgumentException("the range of " + axis + " ends before it starts");
        } else if (range.flat() > (long) range.max() - range.min()) {
            throw new IllegalArgumentException("the dead zone of " + axis + " is wider than its range");
        } else if (code == Codes.ABS_MT_SLOT && range.max() >= MAX_SLOTS) {
            throw new IllegalArgumentException(
                    axis + " of a virtual device goes up to " + (MAX_SLOTS - 1) + " at most");
        }
    }

    private static DeviceDescription playable(DeviceDescription recorded) {
        CharBuffer name = CharBuffer.wrap(recorded.name().isEmpty() ? "Recorded device" : recorded.name());
        UTF_8.newEncoder().encode(name, ByteBuffer.allocate(UINPUT_MAX_NAME_SIZE() - 1), true);
        DeviceDescription plan = recorded.withName(name.flip().toString());
        for (Map.Entry<Integer, AxisRange> axis : recorded.axes().entrySet()) {
            AxisRange range = axis.getValue();
            int max = axis.getKey() == Codes.ABS_MT_SLOT ? Math.min(range.max(), MAX_SLOTS - 1) : range.max();
            int flat = (int) Math.min(range.flat(), Math.max(0, (long) max - range.min()));
            plan = plan.withAxis(axis.getKey(), new AxisRange(range.min(), max, 0, flat, range.resolution()));
        }
        return plan;
    }

    private static VirtualDevice create(DeviceDescription description, Fd uinput) {
        try (Handle plan = Descriptions.newDevice(description.name());
                Arena arena = Arena.ofConfined()) {
            plan.run(device -> Descriptions.write(description, device));
            description.physicalPath().ifPresent(path -> uinput.ioctl(UI_SET_PHYS(), CStrings.allocate(arena, path)));
            Duration began = SystemClock.MONOTONIC.now();
            MemorySegment out = arena.allocate(C_POINTER);
            plan.call(
                    "libevdev_uinput_create_from_device",
                    device -> libevdev_uinput_create_from_device(device, uinput.number(), out));
            Handle handle = Handle.own("the virtual device " + description.name(), out.get(C_POINTER, 0), device -> {
                libevdev_uinput_destroy(device);
                uinput.close();
            });
            return Opening.wrap(handle, made -> new VirtualDevice(description, made, uinput, began));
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
    private void awaitUdev(Duration began) {
        if (Files.exists(Path.of("/run/udev/control")) && Files.exists(devnode)) {
            Stat node = Stat.of(devnode);
            Path record = Path.of("/run/udev/data/c" + node.specialDevice().orElseThrow());
            Deadline deadline = Deadline.after(UDEV_PATIENCE);
            while (!isFinished(record, node.modified(), began) && !deadline.hasPassed()) {
                pause(PAUSE);
            }
        }
    }

    /** Whether a record is complete and this device's. That of the last one with the number may still be there. */
    private static boolean isFinished(Path record, Instant nodeMade, Duration began) {
        try (Fd fd = Fd.open(record)) {
            return !fd.stat().modified().isBefore(nodeMade)
                    && new String(fd.readAllBytes(), UTF_8)
                            .lines()
                            .noneMatch(line -> line.equals("E:ID_PROCESSING=1")
                                    || (line.matches("I:[0-9]{1,18}")
                                            && Long.parseLong(line.substring(2))
                                                    < TimeUnit.MICROSECONDS.convert(began)));
        } catch (ErrnoException notYet) {
            return false;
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
        require(type, code);
        handle.call("libevdev_uinput_write_event", device -> libevdev_uinput_write_event(device, type, code, value));
    }

    private void require(int type, int code) {
        if (!description.has(type, code)) {
            throw new IllegalArgumentException(
                    description.name() + " has no " + new EventCode(type, code) + ", so the kernel would ignore it");
        }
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
     * Types a text for a desktop that has this layout and Caps Lock off, and blocks for the few milliseconds that each
     * key takes. If the layout lacks a character or this device a key, it throws before anything is typed.
     */
    public void type(String text, KeyboardLayout layout) {
        handle.requireOpen();
        List<InputEvent> events = layout.keystrokes(text);
        events.forEach(event -> require(event.type(), event.code()));
        Set<Integer> down = new HashSet<>();
        try {
            for (InputEvent event : events) {
                emit(event);
                if (event.type() == Codes.EV_SYN) {
                    pause(KeyboardLayout.PACE);
                } else if (!down.add(event.code())) {
                    down.remove(event.code());
                }
            }
        } finally {
            // An interrupt must not leave a key down.
            if (handle.isOpen() && !down.isEmpty()) {
                down.forEach(key -> emit(Codes.EV_KEY, key, 0));
                sync();
            }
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
        return feedback.events();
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
