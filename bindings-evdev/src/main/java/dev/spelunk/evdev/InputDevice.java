package dev.spelunk.evdev;

import static dev.spelunk.evdev.raw.LibEvdev.*;

import dev.spelunk.evdev.internal.Library;
import dev.spelunk.evdev.raw.LibEvdev;
import dev.spelunk.evdev.raw.input_event;
import dev.spelunk.fun.Query;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.OpenFlag;
import dev.spelunk.libc.internal.CFunction;
import dev.spelunk.libc.internal.Handle;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** An open {@code /dev/input/event*} node. One thread at a time reads it; any thread may close it. */
public final class InputDevice implements AutoCloseable {
    private final Handle handle;
    private final Feed<InputEvent> feed;
    private int mode = LIBEVDEV_READ_FLAG_NORMAL();

    private InputDevice(Handle handle, Fd fd) {
        this.handle = handle;
        this.feed = Feed.of(fd, () -> handle.<@Nullable InputEvent>use(this::poll));
    }

    /** Opens a device for reading. */
    public static InputDevice open(Path path) {
        Library.load();
        Fd fd = Fd.open(path, OpenFlag.NON_BLOCKING);
        Handle handle = Handle.own(path.toString(), libevdev_new(), LibEvdev::libevdev_free);
        handle.onClose(fd::close);
        try {
            handle.call("libevdev_set_fd", device -> libevdev_set_fd(device, fd.number()));
            return new InputDevice(handle, fd);
        } catch (ErrnoException failure) {
            handle.close();
            throw failure.withHint("it is not an input event device");
        }
    }

    /** The events as they come, until the device is closed. */
    public Query<InputEvent> events() {
        return Query.of(feed.seq(), InputEvent.FIELDS);
    }

    /** The events as they come, until the device is closed or none has come for {@code idleTimeout}. */
    public Query<InputEvent> events(Duration idleTimeout) {
        return Query.of(feed.seq(idleTimeout), InputEvent.FIELDS);
    }

    private @Nullable InputEvent poll(MemorySegment device) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment event = input_event.allocate(arena);
            int status = libevdev_next_event(device, mode, event);
            if (status == -LibC.EAGAIN() && mode == LIBEVDEV_READ_FLAG_SYNC()) {
                mode = LIBEVDEV_READ_FLAG_NORMAL();
                status = libevdev_next_event(device, mode, event);
            }
            if (status == -LibC.EAGAIN()) {
                return null;
            }
            if (CFunction.check(status, "libevdev_next_event", "") == LIBEVDEV_READ_STATUS_SYNC()) {
                mode = LIBEVDEV_READ_FLAG_SYNC();
            }
            MemorySegment time = input_event.time(event);
            return new InputEvent(
                    Instant.ofEpochSecond(
                            dev.spelunk.evdev.raw.timeval.tv_sec(time),
                            dev.spelunk.evdev.raw.timeval.tv_usec(time) * 1000),
                    Short.toUnsignedInt(input_event.type(event)),
                    Short.toUnsignedInt(input_event.code(event)),
                    input_event.value(event));
        }
    }

    /** The {@code struct libevdev *}, for the raw layer. It is valid until this is closed. */
    public MemorySegment handle() {
        return handle.pointer();
    }

    @Override
    public void close() {
        handle.close();
    }
}
