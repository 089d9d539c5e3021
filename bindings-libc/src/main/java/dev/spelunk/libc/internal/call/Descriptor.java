package dev.spelunk.libc.internal.call;

import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.threads.Reclaim;
import dev.spelunk.libc.raw.LibC;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The ownership behind {@link Fd}. Users are counted, and the number goes back to the kernel only when the last has
 * left, so a call never lands on a number that has been reused.
 */
public final class Descriptor implements Fd {
    private static final CFunction CLOSE = CFunction.libc("close");
    public static final CFunction FCNTL = CFunction.libc("fcntl", LibC.C_LONG);
    private static final int CLOSED = Integer.MIN_VALUE;

    /** How a descriptor is kept from blocking in the kernel. */
    public enum Pace {
        /** A file, or non-blocking already: just call. */
        DIRECT,
        /** Each call says not to wait. */
        SOCKET,
        /** Its blocking mode is shared with other processes and so is left alone: wait first, then move a little. */
        BLOCKING
    }

    private final int number;
    private final Object description;
    private final AtomicInteger usersAndClosed = new AtomicInteger();
    private final Closing closing;
    private Cleaner.Cleanable cleanable;

    /** What reading and writing have found out about this descriptor. */
    public volatile @Nullable Pace pace;

    /** Whether it is known not to be a terminal, which saves asking at the end of each file. */
    public boolean isPlain;

    /** Whether it is known to be a regular file or a block device. */
    public boolean isStorage;

    private volatile @Nullable Set<Runnable> closeListeners;
    private @Nullable List<ReentrantLock> turns;

    private Descriptor(int number, Object description) {
        this.number = number;
        this.description = description;
        this.closing = new Closing(number);
        this.cleanable = Reclaim.whenForgotten(this, closing);
    }

    private static final class Closing implements Runnable {
        final int number;
        boolean replaced;
        volatile @Nullable Runnable afterwards;

        Closing(int number) {
            this.number = number;
        }

        // Linux releases the number even when close fails, so it is never retried. The last user closes on its way out
        // of another call, whose errno it has yet to read.
        @Override
        public void run() {
            if (!replaced) {
                CLOSE.ignore(number);
            }
            Runnable last = afterwards;
            if (last != null) {
                last.run();
            }
        }
    }

    /**
     * Prepares a descriptor for life in a static field, before another thread can close it. The cleaner holds on to what
     * closes a descriptor, and a class of ours there would keep the class loader, and with it the field, for ever.
     */
    public void closeOnUnloading() {
        MethodHandle close = MethodHandles.dropReturn(MethodHandles.insertArguments(LibC.close$handle(), 0, number));
        Cleaner.Cleanable ours = cleanable;
        cleanable = Reclaim.whenUnloaded(this, MethodHandleProxies.asInterfaceInstance(Runnable.class, close));
        closing.replaced = true;
        ours.clean();
    }

    /**
     * Has an action run when the number goes back to the kernel, by a close or by the cleaner. There is room for one, and
     * this returns false if that is taken. The caller has acquired the descriptor.
     */
    public static boolean afterRelease(Descriptor fd, Runnable action) {
        synchronized (fd) {
            if (fd.closing.afterwards != null) {
                return false;
            }
            fd.closing.afterwards = action;
            return true;
        }
    }

    /** Takes over an open descriptor. */
    public static Descriptor own(int number, Object description) {
        return new Descriptor(number, description);
    }

    /** Owns a close-on-exec copy of a descriptor that belongs to someone else. */
    public static Descriptor duplicate(int number, Object description) {
        return own(
                CFunction.check((int) FCNTL.attempt(number, LibC.F_DUPFD_CLOEXEC(), 0L), "dup", description),
                description);
    }

    public static Descriptor of(Fd fd) {
        return (Descriptor) requireNonNull(fd);
    }

    /** Keeps the descriptor open until {@link #release()}, and returns its number. */
    public int acquire() {
        if (!tryAcquire()) {
            throw closed();
        }
        return number;
    }

    public boolean tryAcquire() {
        int state;
        do {
            state = usersAndClosed.get();
        } while (state >= 0 && !usersAndClosed.compareAndSet(state, state + 1));
        return state >= 0;
    }

    /** The number, for a caller that has acquired it. */
    public int acquiredNumber() {
        return number;
    }

    public void release() {
        try {
            if (usersAndClosed.decrementAndGet() == CLOSED) {
                cleanable.clean();
            }
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    /** The lock for reading, or for writing, in blocking mode. Most descriptors never need one. */
    public synchronized ReentrantLock turn(boolean reading) {
        if (turns == null) {
            turns = List.of(new ReentrantLock(), new ReentrantLock());
        }
        return turns.get(reading ? 0 : 1);
    }

    public IllegalStateException closed() {
        return new IllegalStateException(this + " is closed");
    }

    public void requireOpen() {
        if (!isOpen()) {
            throw closed();
        }
    }

    @Override
    public int number() {
        requireOpen();
        return number;
    }

    @Override
    public boolean isOpen() {
        return usersAndClosed.get() >= 0;
    }

    @Override
    public void close() {
        // Counting itself as a user keeps the number valid for those who are told.
        int before = usersAndClosed.getAndUpdate(state -> state < 0 ? state : (state + 1) | CLOSED);
        if (before < 0) {
            return;
        }
        try {
            tellListeners();
        } finally {
            release();
        }
    }

    /** Has all who wait on it look again, as a close does. */
    public void wakeReaders() {
        if (tryAcquire()) {
            try {
                tellListeners();
            } finally {
                release();
            }
        }
    }

    /** Whether a call or a wait has it now. */
    public boolean isInUse() {
        return (usersAndClosed.get() & ~CLOSED) > 0;
    }

    private void tellListeners() {
        if (closeListeners != null) {
            listeners().forEach(Runnable::run);
        }
    }

    /** Runs {@code listener}, which is held weakly, at the close and at each {@link #wakeReaders()}. The number is valid meanwhile. */
    public synchronized void addCloseListener(Runnable listener) {
        Set<Runnable> all = closeListeners;
        if (all == null) {
            all = Collections.newSetFromMap(new WeakHashMap<>(2));
            closeListeners = all;
        }
        all.add(listener);
    }

    public synchronized void removeCloseListener(Runnable listener) {
        if (closeListeners != null) {
            closeListeners.remove(listener);
        }
    }

    private synchronized List<Runnable> listeners() {
        return new ArrayList<>(requireNonNull(closeListeners));
    }

    @Override
    public String toString() {
        return description.toString();
    }
}
