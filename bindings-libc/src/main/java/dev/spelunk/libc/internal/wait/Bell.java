package dev.spelunk.libc.internal.wait;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** A descriptor that is readable from a ring until it is hushed. Any thread may do either, also after the close. */
public final class Bell implements AutoCloseable {
    private static final CFunction EVENTFD = CFunction.libc("eventfd");
    private static final CFunction READ = CFunction.libc("read");
    private static final CFunction WRITE = CFunction.libc("write");
    private static final MemorySegment ONE = Arena.ofAuto().allocateFrom(C_LONG, 1);
    private static final MemorySegment UNREAD_COUNT = Arena.ofAuto().allocate(C_LONG);

    private final Descriptor fd;
    private boolean ringing;

    public Bell(String description) {
        fd = EVENTFD.open(description, 0, EFD_CLOEXEC() | EFD_NONBLOCK());
    }

    public Descriptor fd() {
        return fd;
    }

    public synchronized void ring() {
        if (!ringing) {
            ringAgain();
        }
    }

    /** Rings also if it is ringing, for a waiter that only an edge wakes. */
    public synchronized void ringAgain() {
        transfer(WRITE, ONE);
        ringing = true;
    }

    public synchronized void hush() {
        if (ringing) {
            transfer(READ, UNREAD_COUNT);
            ringing = false;
        }
    }

    private void transfer(CFunction call, MemorySegment count) {
        try {
            // This shape of call takes no heap, so a thread that has run out of it can still ring.
            if (fd.isOpen()) {
                CFunction.check((int) call.attempt(fd, count, count.byteSize()), "eventfd", fd);
            }
        } catch (IllegalStateException closedMeanwhile) {
            // Nobody listens any more.
        }
    }

    @Override
    public void close() {
        fd.close();
    }
}
