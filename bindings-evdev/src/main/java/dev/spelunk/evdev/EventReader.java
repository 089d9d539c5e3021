package dev.spelunk.evdev;

import static dev.spelunk.evdev.raw.LibEvdev.*;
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
import java.util.Arrays;

/**
 * Reads a device in batches, straight from its descriptor, and is itself the view of the current event. What has been
 * read but not handed out stays here for the next run. Only fetching a batch takes the device's lock.
 */
final class EventReader implements EventView {
    private static final int BATCH_BYTES = 512 * Structs.SIZE;
    private static final MethodHandle READ = Linking.withErrno(LibC.class, "read");

    private final Path path;
    private final Handle handle;
    private final int descriptor;
    private final MemorySegment buffer;
    private final TrackedState state;

    /** Closed with the device, and when it is unplugged. */
    final Fd ready;

    private byte[] batch = new byte[BATCH_BYTES];
    private int current;
    private int next;
    private int end;
    private boolean dropped;
    private boolean catchingUp;
    private volatile boolean unplugged;

    EventReader(Path path, Handle handle, int descriptor, TrackedState state) {
        this.path = path;
        this.handle = handle;
        this.descriptor = descriptor;
        this.state = state;
        MemorySegment memory = Memory.allocate(BATCH_BYTES);
        handle.onClose(() -> LibC.free(memory));
        buffer = memory;
        ready = handle.watch(descriptor);
    }

    /** Moves to the next event, if there is one without waiting. */
    boolean advance() {
        if (!ready.isOpen() || (next == end && !fetch())) {
            return false;
        }
        current = next;
        next += Structs.SIZE;
        int type = type();
        if (type != Codes.EV_SYN) {
            state.apply(type, code(), value());
        } else if (code() == Codes.SYN_DROPPED) {
            // What follows is older than the state that the catch-up will fetch.
            dropped = true;
            end = next;
        }
        return true;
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
            int size = dropped ? catchUp(device) : 0;
            catchingUp = size > 0;
            dropped = false;
            end = catchingUp ? size : read();
            next = 0;
            return end > 0;
        } finally {
            handle.unlock();
        }
    }

    private int read() {
        MemorySegment errno = Linking.errnoState();
        int size;
        try {
            size = (int) (long) READ.invokeExact(errno, descriptor, buffer, (long) BATCH_BYTES);
        } catch (Throwable thrown) {
            throw Linking.unchecked(thrown);
        }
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
            unplugged = true;
            ready.close();
        } else if (errno != LibC.EAGAIN() && errno != LibC.EINTR()) {
            throw new ErrnoException(call, path.toString(), errno);
        }
        return 0;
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
        batch = Arrays.copyOf(events.toByteArray(), Math.max(events.size(), BATCH_BYTES));
        return events.size();
    }

    DeviceState state() {
        return state.snapshot();
    }

    boolean isUnplugged() {
        return unplugged;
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
        return Structs.event(batch, current, catchingUp, path);
    }

    @Override
    public String toString() {
        return toEvent().toString();
    }
}
