package dev.spelunk.libc;

import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.internal.feed.Input;
import dev.spelunk.libc.internal.feed.Stage;
import dev.spelunk.libc.internal.threads.Headroom;
import dev.spelunk.libc.internal.wait.Bell;
import dev.spelunk.libc.raw.LibC;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A bounded queue that any thread posts to, and that one thread reads as a {@link Feed}. It is how other threads hand
 * work to a loop that waits on feeds. Each thread's values keep their order. A forgotten inbox is reclaimed.
 *
 * <p>When it is full, {@link #post} waits for room, and {@link #offer} gives up after its timeout. No value is dropped.
 *
 * @param <T> the type of the values
 */
public final class Inbox<T> implements AutoCloseable {
    private static final int USUAL_CAPACITY = 65_536;

    private final int capacity;
    private final Bell bell = new Bell("the inbox");
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition hasRoom = lock.newCondition();
    private final Queue<T> unread = new ArrayDeque<>();
    private volatile boolean hasUnread;
    private @Nullable Thread reader;

    private Inbox(int capacity) {
        this.capacity = capacity;
    }

    /** An inbox with room for 65,536 unread values. */
    public static <T> Inbox<T> open() {
        return open(USUAL_CAPACITY);
    }

    /** An inbox with room for so many unread values. */
    public static <T> Inbox<T> open(int capacity) {
        if (capacity < 1) {
            throw new IllegalArgumentException("an inbox has room for at least one value, not " + capacity);
        }
        return new Inbox<>(capacity);
    }

    /**
     * Adds a value, and waits for room if the inbox is full.
     *
     * @throws IllegalStateException if the inbox is closed, before or during the wait
     * @throws ErrnoException with {@code EINTR} if the wait is interrupted, or with {@code EDEADLK} if the inbox is full
     *     and this is the thread that reads it
     */
    public void post(T value) {
        add(value, Stage.FOREVER);
    }

    /** As {@link #post}, but returns false, without adding the value, if the inbox is still full after the timeout. */
    public boolean offer(T value, Duration timeout) {
        return add(value, Stage.nanos(timeout));
    }

    private boolean add(T value, long nanos) {
        requireNonNull(value);
        Headroom.requireToUnlock();
        lock.lock();
        try {
            long left = nanos;
            while (unread.size() == capacity && bell.fd().isOpen()) {
                if (left <= 0) {
                    return false;
                } else if (nanos == Stage.FOREVER && Thread.currentThread().equals(reader)) {
                    throw new ErrnoException(
                            "post", "the inbox", LibC.EDEADLK(), "it is full, and this thread is its reader");
                }
                left = hasRoom.awaitNanos(left);
            }
            bell.fd().requireOpen();
            bell.ring();
            unread.add(value);
            hasUnread = true;
            return true;
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new ErrnoException("post", "the inbox", LibC.EINTR(), "the thread was interrupted");
        } finally {
            lock.unlock();
        }
    }

    /** The values as they are posted. It ends when the inbox is closed and its last value has been read. */
    public Feed<T> feed() {
        Input<T> input = new Input<T>(bell.fd(), this::take, () -> Stage.FOREVER) {
            @Override
            protected boolean hasValuesLeft() {
                return hasUnread;
            }
        };
        return new Feed<>(input, bell.fd());
    }

    private @Nullable T take() {
        Headroom.requireToUnlock();
        lock.lock();
        try {
            reader = Thread.currentThread();
            T value = unread.poll();
            if (value == null) {
                bell.hush();
            } else if (unread.isEmpty()) {
                hasUnread = false;
            }
            hasRoom.signal();
            return value;
        } finally {
            lock.unlock();
        }
    }

    /** Refuses further values, and gives its descriptor back. The values that were posted before can still be read. */
    @Override
    public void close() {
        Headroom.requireToUnlock();
        lock.lock();
        try {
            bell.close();
            hasRoom.signalAll();
        } finally {
            lock.unlock();
        }
    }
}
