package dev.spelunk.libc.process;

import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.wait.Bell;
import java.lang.ref.Reference;
import java.util.LinkedHashSet;
import org.jspecify.annotations.Nullable;

/** Values that are posted without ever waiting, as a feed. Unlike an inbox, it merges repeats and drops the oldest. */
final class Mailbox<T> implements AutoCloseable {
    private final Bell bell;
    private final LinkedHashSet<T> unread = new LinkedHashSet<>();
    private final int capacity;

    Mailbox(String description, int capacity) {
        this.bell = new Bell(description);
        this.capacity = capacity;
    }

    /** One that equals an unread value is merged with it, and past the capacity the oldest goes. */
    synchronized void post(T value) {
        if (bell.fd().isOpen()) {
            bell.ring();
            if (unread.add(value) && unread.size() > capacity) {
                unread.removeFirst();
            }
        }
    }

    /** The feed keeps {@code owner} from being reclaimed. */
    Feed<T> feed(Object owner) {
        return Feed.<T>of(bell.fd(), () -> {
            try {
                return take();
            } finally {
                Reference.reachabilityFence(owner);
            }
        });
    }

    private synchronized @Nullable T take() {
        if (unread.size() == 1) {
            bell.hush();
        }
        return unread.isEmpty() ? null : unread.removeFirst();
    }

    @Override
    public synchronized void close() {
        bell.close();
        unread.clear();
    }
}
