package dev.spelunk.evdev;

import static dev.spelunk.evdev.raw.LibEvdev.*;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_get_current_slot;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_next_event;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.spelunk.evdev.raw.input_event;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.Linking;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.own.Memory;
import dev.spelunk.libc.raw.LibC;
import java.io.ByteArrayOutputStream;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;

/**
 * Reads a device in batches, straight from its descriptor, and is itself the view of the current event. What has been
 * read but not handed out stays here for the next run. Only fetching a batch takes the device's lock.
 */
final class EventReader implements EventView {
    private static final int BATCH_BYTES = 512 * Structs.SIZE;

    // Not a critical call: if someone makes the descriptor block, that would stop every thread at the next collection.
    private static final MethodHandle READ = Linking.withErrno(LibC.class, "read");

    private final Path path;
    private final Handle handle;
    private final Fd node;
    private final int descriptor;
    private final MemorySegment buffer;
    private final TrackedState state;
    private final AtomicBoolean closed;

    /** Closed with the device, and when it is unplugged. */
    final Fd ready;

    final Origin origin;

    /** Whether the caller has been given a way to the descriptor, and so may have made it block. */
    volatile boolean shared;

    private byte[] batch = new byte[BATCH_BYTES];
    private int current;
    private int end;

    /** Changes when anything but {@link #showBatch} moves on in the batch. */
    private int runs;

    private boolean dropped;
    private boolean catchingUp;
    private boolean gone;
    private boolean released;

    EventReader(Path path, Handle handle, Fd node, DeviceDescription description) {
        this.path = path;
        this.handle = handle;
        this.node = node;
        this.descriptor = node.number();
        this.state = handle.use(device -> new TrackedState(device, description));
        this.origin = new Origin(path, description, state);
        MemorySegment memory = Memory.allocate(BATCH_BYTES);
        handle.onClose(() -> LibC.free(memory));
        buffer = memory;
        AtomicBoolean flag = new AtomicBoolean();
        handle.onClose(() -> flag.set(true));
        closed = flag;
        ready = handle.watch(descriptor);
    }

    /** Moves to the next event, if there is one without waiting. */
    boolean advance() {
        if (!ready.isOpen()) {
            return false;
        }
        boolean more = current + Structs.SIZE < end;
        if (!more && !fetch()) {
            return false;
        }
        runs++;
        origin.handedOut++;
        current = more ? current + Structs.SIZE : 0;
        track();
        return true;
    }

    /** Shows the current event and the rest of its batch. Returns false if the sink stopped. */
    boolean showBatch(Predicate<? super EventView> sink) {
        int limit = end;
        int run = runs;
        if (!sink.test(this)) {
            return false;
        }
        // The sink may have read on, or closed the device. A volatile read would keep its state out of registers, so
        // another thread's close may go unnoticed for the rest of the batch.
        for (int at = current + Structs.SIZE; at < limit; at += Structs.SIZE) {
            if (run != runs || closed.getPlain()) {
                break;
            }
            current = at;
            track();
            if (!sink.test(this)) {
                return false;
            }
        }
        return true;
    }

    private void track() {
        int type = type();
        if (type == Codes.EV_SYN) {
            if (code() == Codes.SYN_DROPPED) {
                // What follows is older than the state that the catch-up will fetch.
                dropped = true;
                end = 0;
                runs++;
            }
        } else if (type != Codes.EV_REL) {
            state.apply(type, code(), value());
        }
    }

    private boolean fetch() {
        // An interrupt, like a close, is left to the feed, which the caller turns to when nothing is here.
        if (Thread.currentThread().isInterrupted()) {
            return false;
        }
        MemorySegment device;
        try {
            device = handle.lock();
        } catch (IllegalStateException closed) {
            return false;
        }
        try {
            if (shared && !node.isNonBlocking()) {
                node.setNonBlocking(true);
            }
            int size = dropped ? catchUp(device) : 0;
            dropped = false;
            catchingUp = size > 0;
            if (size == 0 && !gone) {
                size = read();
            }
            if (size == 0 && gone) {
                size = letGo();
            }
            runs++;
            end = size;
            return end > 0;
        } finally {
            handle.unlock();
        }
    }

    /** Goes through the steps of reading an event, without taking one from the device. */
    InputEvent rehearse() {
        MemorySegment errno = Linking.errnoState();
        if (read(errno, -1) < 0 && Linking.errno(errno) != LibC.EAGAIN()) {
            MemorySegment.copy(buffer, JAVA_BYTE, 0, new byte[Structs.SIZE], 0, Structs.SIZE);
        }
        return toEvent();
    }

    private int read(MemorySegment errno, int number) {
        try {
            return (int) (long) READ.invokeExact(errno, number, buffer, (long) BATCH_BYTES);
        } catch (Throwable thrown) {
            throw Linking.unchecked(thrown);
        }
    }

    private int read() {
        MemorySegment errno = Linking.errnoState();
        int size = read(errno, descriptor);
        if (size <= 0) {
            return nothing("read", size == 0 ? LibC.ENODEV() : Linking.errno(errno));
        }
        if (size % Structs.SIZE != 0) {
            throw new ErrnoException("read", path.toString(), LibC.EIO(), "it gave a part of an event");
        }
        MemorySegment.copy(buffer, JAVA_BYTE, 0, batch, 0, size);
        return size;
    }

    private int nothing(String call, int errno) {
        if (errno == LibC.ENODEV()) {
            gone = true;
        } else if (errno != LibC.EAGAIN() && errno != LibC.EINTR()) {
            throw new ErrnoException(call, path.toString(), errno);
        }
        return 0;
    }

    /** Once the device is gone, a last batch releases all that is down, and after that the events end. */
    private int letGo() {
        long time = micros() != 0 ? micros() : ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
        int size = released ? 0 : load(state.releases(time));
        released = true;
        catchingUp = true;
        if (size == 0) {
            origin.unplugged.set(true);
            ready.close();
        }
        return size;
    }

    private int load(byte[] events) {
        if (events.length > batch.length) {
            batch = new byte[events.length];
        }
        System.arraycopy(events, 0, batch, 0, events.length);
        return events.length;
    }

    /** Has libevdev compare what the caller has seen with the kernel's state, and makes a batch of the difference. */
    private int catchUp(MemorySegment device) {
        long time = micros();
        int slot = state.currentSlot();
        state.copyTo(device);
        ByteArrayOutputStream events = new ByteArrayOutputStream();
        int status = libevdev_next_event(device, LIBEVDEV_READ_FLAG_FORCE_SYNC(), buffer);
        // BLOCKING keeps older versions from reading ahead into a queue that we would never look at.
        while (status >= 0
                && (status = libevdev_next_event(
                                device, LIBEVDEV_READ_FLAG_SYNC() | LIBEVDEV_READ_FLAG_BLOCKING(), buffer))
                        >= 0) {
            events.writeBytes(
                    Structs.of(time, input_event.type(buffer), input_event.code(buffer), input_event.value(buffer)));
            if (input_event.type(buffer) == Codes.EV_ABS && input_event.code(buffer) == Codes.ABS_MT_SLOT) {
                slot = input_event.value(buffer);
            }
        }
        if (status != -LibC.EAGAIN()) {
            return nothing("libevdev_next_event", -status);
        }
        state.copyIdleSlotsFrom(device);
        // libevdev takes it that the caller was in slot 0, and says nothing if the kernel now is.
        if (slot != libevdev_get_current_slot(device)) {
            events.writeBytes(Structs.of(time, Codes.EV_ABS, Codes.ABS_MT_SLOT, libevdev_get_current_slot(device)));
            events.writeBytes(Structs.of(time, Codes.EV_SYN, Codes.SYN_REPORT, 0));
        }
        return load(events.toByteArray());
    }

    DeviceState state() {
        return state.snapshot();
    }

    boolean isUnplugged() {
        return origin.unplugged.get();
    }

    @Override
    public long micros() {
        return Structs.micros(batch, current);
    }

    @Override
    public int type() {
        return Structs.type(batch, current);
    }

    @Override
    public int code() {
        return Structs.code(batch, current);
    }

    @Override
    public int value() {
        return Structs.value(batch, current);
    }

    @Override
    public boolean isCatchUp() {
        return catchingUp;
    }

    @Override
    public InputEvent toEvent() {
        return new InputEvent(micros(), type(), code(), value(), catchingUp, origin, origin.handedOut);
    }

    @Override
    public String toString() {
        return toEvent().toString();
    }
}
