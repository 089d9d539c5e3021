package dev.spelunk.evdev;

import static dev.spelunk.evdev.raw.LibEvdev.*;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_grab;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_kernel_set_abs_info;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_set_clock_id;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_set_fd;
import static java.util.Objects.requireNonNull;

import dev.spelunk.evdev.raw.input_event;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.OpenFlag;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.io.Transfer;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.internal.wait.Deadline;
import dev.spelunk.libc.internal.wait.Waiting;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.system.SystemClock;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * An open {@code /dev/input/event*} node. One thread at a time reads it, and waits as on a {@link Feed}; any thread may
 * control or close it meanwhile. A forgotten one is reclaimed.
 *
 * <p>Readers may follow one another, but two cannot share it: the one that would miss events gets an
 * {@link IllegalStateException}. Open the device twice to give each of two readers every event.
 *
 * <p>Events are kept from the moment of opening, and each is handed out once. When the kernel's buffer runs over, the
 * events have a {@code SYN_DROPPED} and then those that lead to the device's true state, so no key stays stuck. When
 * the device is unplugged they release its keys and touches and then end, and {@link #isUnplugged()} says why.
 */
public final class InputDevice implements EventSource, AutoCloseable {
    private static final Duration FOREVER = ChronoUnit.FOREVER.getDuration();
    private static final Duration LOOK_AGAIN = Duration.ofMillis(200);

    /**
     * How a held key repeats, to the millisecond.
     *
     * @param delay until the first repeat
     * @param period between repeats
     */
    public record KeyRepeat(Duration delay, Duration period) {}

    private final Path path;
    private final Handle handle;
    private final Fd fd;
    private final EventReader reader;
    private final ReaderClaims claims;
    private final Feed<EventReader> views;
    private volatile DeviceDescription description;

    // Asking the kernel for the state takes the pending key events out of that descriptor's queue, so it gets its own.
    private @Nullable Fd probe;

    // libevdev and the reader go by the number of the device's own, so nobody else gets a chance to close that.
    private @Nullable Fd lent;

    private @Nullable DirectWait direct;

    private InputDevice(Path path, Handle handle) {
        this.path = path;
        this.handle = handle;
        Fd node = openNode(path);
        MemorySegment device = handle.pointer();
        handle.onClose(node::close);
        fd = node;
        attach(handle, node, path);
        // The descriptor stays open until a waiting reader has left, but the grab should end at once.
        handle.onClose(() -> libevdev_grab(device, LIBEVDEV_UNGRAB()));
        description = handle.use(Descriptions::read);
        reader = new EventReader(path, handle, node, description);
        claims = new ReaderClaims(reader);
        views = Feed.<EventReader>of(reader.ready, () -> reader.advance() ? reader : null);
        Rehearsal.once(handle, reader);
    }

    /** The machine's input devices, from sysfs, so that listing them needs no permission. */
    public static Query<InputNode> list() {
        return InputNode.all();
    }

    /** Opens a device, for writing too if that is allowed, as LEDs and rumble need. */
    public static InputDevice open(Path path) {
        return Opening.wrap(Descriptions.newDevice(path.toString()), handle -> new InputDevice(path, handle));
    }

    private static Fd openNode(Path path) {
        try {
            try {
                return Fd.open(path, OpenFlag.READ, OpenFlag.WRITE, OpenFlag.NON_BLOCKING);
            } catch (ErrnoException notForWriting) {
                return Fd.open(path, OpenFlag.READ, OpenFlag.NON_BLOCKING);
            }
        } catch (ErrnoException failure) {
            throw failure.withHint(
                    failure.errno() == LibC.EACCES()
                            ? "join the 'input' group"
                            : failure.errno() == LibC.ENOENT() ? "'spelunk inputs' lists the devices" : "");
        }
    }

    private static void attach(Handle handle, Fd node, Path path) {
        int result = handle.use(device -> libevdev_set_fd(device, node.number()));
        if (result == -LibC.ENOTTY() || result == -LibC.EINVAL()) {
            throw new ErrnoException(
                    "libevdev_set_fd",
                    path.toString(),
                    -result,
                    "it is not an input event device: open a /dev/input/event* node, or read a file as a recording");
        }
        CFunction.check(result, "libevdev_set_fd", path);
    }

    /** The path that it was opened by. */
    public Path path() {
        return path;
    }

    @Override
    public DeviceDescription description() {
        return description;
    }

    @Override
    public Query<InputEvent> events() {
        return events(FOREVER);
    }

    /** The events as they come, until the device is closed or unplugged or none has come for {@code idleTimeout}. */
    public Query<InputEvent> events(Duration idleTimeout) {
        requireNonNull(idleTimeout);
        return InputEvent.SCHEMA.query(Seq.<ReaderClaims.Claim, InputEvent>using(
                this::startRun,
                claim -> advance(claim, idleTimeout) ? reader.toEvent() : null,
                ReaderClaims.Claim::release));
    }

    private ReaderClaims.Claim startRun() {
        handle.requireOpen();
        return claims.claim(ReaderClaims.Kind.RUN);
    }

    @Override
    public boolean forEachView(Predicate<? super EventView> sink) {
        return forEachView(FOREVER, sink);
    }

    /** As {@link #forEachView(Predicate)}, and the events also end when none has come for {@code idleTimeout}. */
    public boolean forEachView(Duration idleTimeout, Predicate<? super EventView> sink) {
        requireNonNull(sink);
        requireNonNull(idleTimeout);
        ReaderClaims.Claim claim = startRun();
        try {
            while (advance(claim, idleTimeout)) {
                if (!reader.showBatch(sink)) {
                    return false;
                }
            }
            return true;
        } finally {
            claim.release();
        }
    }

    private boolean advance(ReaderClaims.Claim claim, Duration timeout) {
        claim.renew();
        return reader.advance() || await(timeout);
    }

    /** Waits on the feed. A platform thread first waits in the kernel itself, which saves the event a second wake-up. */
    private boolean await(Duration timeout) {
        try {
            if (Thread.currentThread().isVirtual() || !timeout.isPositive() || !reader.ready.isOpen()) {
                return views.next(timeout).isPresent();
            }
            if (direct == null) {
                direct = handle.use(_ -> new DirectWait(handle, reader.ready));
            }
            Deadline deadline = Deadline.after(timeout);
            while (direct.await(deadline) && !deadline.hasPassed()) {
                if (reader.advance()) {
                    return true;
                }
            }
            // The feed reports an interrupt or a close, and waits out what is left of a millisecond.
            return views.next(Duration.ofNanos(Math.max(0, deadline.nanosLeft())))
                    .isPresent();
        } catch (IllegalStateException ended) {
            if (views.isOpen()) {
                throw ended;
            }
            return false;
        }
    }

    @Override
    public Seq<Touch> touches() {
        return touches(FOREVER);
    }

    /** The touches, which also end when no event has come for {@code idleTimeout}. A run starts with those that are down. */
    public Seq<Touch> touches(Duration idleTimeout) {
        return TouchTracker.touches(events(idleTimeout));
    }

    /** Reserves the events for a watcher, for good. */
    EventReader readerForWatcher() {
        claims.claim(ReaderClaims.Kind.WATCHER).renew();
        return reader;
    }

    /** A copy of the descriptor that stays open after an unplugging, until this is closed. */
    Fd copyOfDescriptor() {
        return handle.watch(fd.number());
    }

    boolean isOpen() {
        return handle.isOpen();
    }

    /** The events as a feed, to take one at a time or to merge with others. Unplugging ends it as a close does. */
    public Feed<InputEvent> feed() {
        ReaderClaims.Claim claim = claims.claim(ReaderClaims.Kind.FEED);
        AtomicReference<@Nullable Feed<InputEvent>> self = new AtomicReference<>();
        Feed<InputEvent> events = Feed.<InputEvent>of(reader.ready, () -> {
            try {
                claim.renew();
            } catch (IllegalStateException refused) {
                // Or a group would be told the same on every read.
                requireNonNull(self.get()).close();
                throw refused;
            }
            return reader.advance() ? reader.toEvent() : null;
        });
        self.set(events);
        return InputEvent.asRows(events.onClose(claim::release));
    }

    /** The events of several devices on one thread, until all are closed or unplugged. Each knows its source. */
    public static Query<InputEvent> merge(List<InputDevice> devices) {
        return merge(devices, FOREVER);
    }

    /** As {@link #merge(List)}, and the events also end when none has come for {@code idleTimeout}. */
    public static Query<InputEvent> merge(List<InputDevice> devices, Duration idleTimeout) {
        return InputEvent.SCHEMA.query(
                Feed.merge(devices.stream().map(InputDevice::feed).toList()).seq(idleTimeout));
    }

    /** Whether reading has found that the device is gone. */
    public boolean isUnplugged() {
        return reader.isUnplugged();
    }

    /** The state now, from the kernel, whatever is still to be read. */
    public DeviceState state() {
        try (Handle fresh = Descriptions.newDevice(path.toString())) {
            handle.run(_ -> attach(fresh, probe(), path));
            return fresh.use(device -> new TrackedState(device, description).snapshot());
        }
    }

    /** The state as of the last event that was handed out. Ask on the thread that reads. */
    public DeviceState stateAsRead() {
        return handle.use(_ -> reader.state());
    }

    private Fd probe() {
        // Its path may be another device's by now, so make sure that this one is still there.
        fd.ioctl(EVIOCGVERSION(), MemorySegment.ofArray(new int[1]));
        if (probe == null) {
            Fd second = Fd.open(path, OpenFlag.NON_BLOCKING);
            handle.onClose(second::close);
            probe = second;
        }
        return probe;
    }

    /** Takes all of the device's events away from other programs, until {@link #ungrab()} or close. */
    public void grab() {
        int result = handle.use(device -> libevdev_grab(device, LIBEVDEV_GRAB()));
        if (result < 0) {
            throw new ErrnoException(
                    "libevdev_grab",
                    path.toString(),
                    -result,
                    result == -LibC.EBUSY() ? "another program has grabbed it" : "");
        }
    }

    /**
     * Grabs once no key is down, since other programs would never see the release of one that is, such as the Enter
     * that started this program. Returns false, without grabbing, after the timeout.
     */
    public boolean grabWhenIdle(Duration timeout) {
        Deadline deadline = Deadline.after(timeout);
        Fd changes = handle.use(_ -> probe());
        while (!state().keys().isEmpty()) {
            if (deadline.hasPassed()) {
                return false;
            }
            // While anyone has the device grabbed, no event tells of the release.
            Waiting.await(changes, LibC.POLLIN(), deadline.earlier(Deadline.after(LOOK_AGAIN)));
            try (Arena arena = Arena.ofConfined()) {
                Transfer.readNow(changes, input_event.allocateArray(Codes.KEY_CNT, arena));
            }
        }
        grab();
        return true;
    }

    /** Gives the events back to other programs. */
    public void ungrab() {
        handle.call("libevdev_grab", device -> libevdev_grab(device, LIBEVDEV_UNGRAB()));
    }

    /** Lights an LED, such as {@link Codes#LED_CAPSL}, or puts it out. */
    public void setLed(int code, boolean on) {
        require(Codes.EV_LED, code);
        send(Codes.EV_LED, code, on ? 1 : 0);
        send(Codes.EV_SYN, Codes.SYN_REPORT, 0);
    }

    /** How its keys repeat; empty if they do not. */
    public Optional<KeyRepeat> keyRepeat() {
        handle.requireOpen();
        if (!description.has(Codes.EV_REP, Codes.REP_DELAY)) {
            return Optional.empty();
        }
        int[] millis = new int[Codes.REP_CNT];
        fd.ioctl(EVIOCGREP(), MemorySegment.ofArray(millis));
        return Optional.of(
                new KeyRepeat(Duration.ofMillis(millis[Codes.REP_DELAY]), Duration.ofMillis(millis[Codes.REP_PERIOD])));
    }

    /** Sets how its keys repeat, for every reader. Zero turns repeating off. */
    public void setKeyRepeat(KeyRepeat repeat) {
        require(Codes.EV_REP, Codes.REP_DELAY);
        fd.ioctl(EVIOCSREP(), MemorySegment.ofArray(new int[] {
            millis(repeat.delay(), Integer.MAX_VALUE), millis(repeat.period(), Integer.MAX_VALUE)
        }));
    }

    /** Sets an axis's range, for every reader. The number of slots cannot change. */
    public void setAxis(int code, AxisRange range) {
        require(Codes.EV_ABS, code);
        DeviceDescription changed = description.withAxis(code, range);
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment info = Descriptions.absinfo(range, state().axes().getOrDefault(code, 0), arena);
            handle.call("libevdev_kernel_set_abs_info", device -> libevdev_kernel_set_abs_info(device, code, info));
        }
        description = changed;
    }

    /** Stamps events by the real-time, monotonic or boot clock. Unread events are lost, with a {@code SYN_DROPPED}. */
    public void setClock(SystemClock clock) {
        handle.call("libevdev_set_clock_id", device -> libevdev_set_clock_id(device, clock.id()));
    }

    /**
     * Uploads a rumble, which the caller then owns. Each motor's strength is from 0 to 1; it lasts at most 32 s. It
     * blocks until the driver answers.
     */
    public Rumble uploadRumble(Rumble.Effect effect) {
        require(Codes.EV_FF, Codes.FF_RUMBLE);
        return new Rumble(this, handle, fd, effect);
    }

    void send(int type, int code, int value) {
        try {
            fd.write(Structs.of(0, type, code, value));
        } catch (ErrnoException failure) {
            throw failure.errno() == LibC.EBADF() ? failure.withHint("this user may only read the device") : failure;
        }
    }

    private void require(int type, int code) {
        handle.requireOpen();
        if (!description.has(type, code)) {
            throw new IllegalArgumentException(path + " has no " + new EventCode(type, code));
        }
    }

    static int millis(Duration duration, int most) {
        if (duration.isNegative() || duration.compareTo(Duration.ofMillis(most)) > 0) {
            throw new IllegalArgumentException(duration + " is not from 0 to " + most + " ms");
        }
        // Zero has a meaning of its own, so a short time is rounded up.
        return (int) duration.plusMillis(1).minusNanos(1).toMillis();
    }

    /**
     * A copy of the descriptor, which closes with this device. What is read from it is missing from the events. If you
     * make it block, reading the events makes it non-blocking again.
     */
    public Fd fd() {
        return handle.use(_ -> {
            if (lent == null || !lent.isOpen()) {
                reader.shared = true;
                lent = copyOfDescriptor();
            }
            return lent;
        });
    }

    /** The {@code struct libevdev *}, for the raw layer, while this is open and reachable. Its cached state lags. */
    public MemorySegment handle() {
        reader.shared = true;
        return handle.pointer();
    }

    /** Closes it, which ends a grab and wakes the reader. */
    @Override
    public void close() {
        handle.close();
    }

    @Override
    public String toString() {
        return path.toString();
    }
}
