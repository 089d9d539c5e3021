package dev.spelunk.libc.event;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.call.CFunction;
import java.lang.foreign.MemorySegment;

/**
 * An owned counter in the kernel, by which one thread or process wakes another. Any thread may add to it or close it
 * while one waits on its {@link Feed}.
 */
public final class EventFd implements AutoCloseable {
    private static final CFunction EVENTFD = CFunction.libc("eventfd");

    private final Fd fd;

    private EventFd(int flags) {
        fd = EVENTFD.open("the eventfd", 0, flags | EFD_CLOEXEC() | EFD_NONBLOCK());
    }

    /** A counter at zero. Each value of its feed takes the whole count. */
    public static EventFd open() {
        return new EventFd(0);
    }

    /** A counter at zero. Each value of its feed takes one from the count. */
    public static EventFd semaphore() {
        return new EventFd(EFD_SEMAPHORE());
    }

    /** Adds to the count. It waits only if the count would overflow. */
    public void add(long amount) {
        if (amount < 0) {
            throw new IllegalArgumentException("cannot add " + amount);
        }
        fd.write(MemorySegment.ofArray(new long[] {amount}));
    }

    /** What is taken from the count each time it is above zero, until this is closed. */
    public Feed<Long> counts() {
        return Counts.of(fd);
    }

    /** The descriptor, which stays this counter's. */
    public Fd fd() {
        return fd;
    }

    @Override
    public void close() {
        fd.close();
    }
}
