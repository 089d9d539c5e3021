package dev.spelunk.libc.process;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.call.CFunction;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Reference;
import java.util.LinkedHashSet;
import org.jspecify.annotations.Nullable;

/** Values that any thread posts, as a feed. */
final class Mailbox<T> implements AutoCloseable {
    private static final CFunction EVENTFD = CFunction.libc("eventfd");

    private final Fd bell;
    private final LinkedHashSet<T> unread = new LinkedHashSet<>();
    private final int capacity;

    Mailbox(String description, int capacity) {
        this.bell = EVENTFD.open(description, 0, EFD_CLOEXEC() | EFD_NONBLOCK());
        this.capacity = capacity;
    }

    /** One that equals an unread value is merged with it, and past the capacity the oldest goes. */
    synchronized void post(T value) {
        if (bell.isOpen()) {
            if (unread.isEmpty()) {
                bell.write(MemorySegment.ofArray(new long[] {1}));
            }
            if (unread.add(value) && unread.size() > capacity) {
                unread.removeFirst();
            }
        }
    }

    /** The feed keeps {@code owner} from being reclaimed. */
    Feed<T> feed(Object owner) {
        return Feed.<T>of(bell, () -> {
            try {
                return take();
            } finally {
                Reference.reachabilityFence(owner);
            }
        });
    }

    private synchronized @Nullable T take() {
        if (unread.size() == 1) {
            bell.read(new byte[Long.BYTES]);
        }
        return unread.isEmpty() ? null : unread.removeFirst();
    }

    @Override
    public synchronized void close() {
        bell.close();
        unread.clear();
    }
}
