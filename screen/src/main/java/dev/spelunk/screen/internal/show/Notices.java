package dev.spelunk.screen.internal.show;

import dev.spelunk.libc.Feed;
import dev.spelunk.libc.event.EventFd;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** The newest few values for a feed that the program may never read. Posting does not wait. */
final class Notices<T> implements AutoCloseable {
    private final int capacity;
    private final Deque<T> unread = new ArrayDeque<>();
    private final MemorySegment count = MemorySegment.ofArray(new long[1]);

    /** It is made with the first feed, so that a program that reads none pays no system call for a value. */
    private @Nullable EventFd bell;

    private boolean rung;
    private boolean closed;
    private @Nullable RuntimeException failure;

    Notices(int capacity) {
        this.capacity = capacity;
    }

    synchronized void post(T value) {
        if (unread.size() == capacity) {
            unread.removeFirst();
        }
        unread.add(value);
        ring();
    }

    /** Makes the feed throw after its last value, and then end. */
    synchronized void fail(RuntimeException cause) {
        failure = cause;
        ring();
    }

    private void ring() {
        if (bell != null && !rung && bell.fd().isOpen()) {
            bell.add(1);
            rung = true;
        }
    }

    synchronized Feed<T> feed() {
        if (closed) {
            throw new IllegalStateException("the screen is closed");
        }
        if (bell == null) {
            bell = EventFd.open();
        }
        EventFd ready = bell;
        return Feed.<T>of(ready.fd(), () -> take(ready));
    }

    private synchronized @Nullable T take(EventFd ready) {
        T value = unread.poll();
        if (value == null && failure != null) {
            ready.close();
            throw failure;
        } else if (value == null && rung) {
            ready.fd().read(count);
            rung = false;
        }
        return value;
    }

    @Override
    public synchronized void close() {
        closed = true;
        if (bell != null) {
            bell.close();
        }
    }
}
