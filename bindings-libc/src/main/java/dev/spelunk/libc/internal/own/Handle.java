package dev.spelunk.libc.internal.own;

import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.bind.NativeHandle;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.threads.Headroom;
import dev.spelunk.libc.internal.threads.Reclaim;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.LinkedHashSet;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The owner behind {@link NativeHandle}, with what only our own wrappers need.
 *
 * <p>Its lock is all that libudev's and libsystemd's objects need to move between threads, as they do under virtual
 * threads and the cleaner. Older manuals tie an object to the thread that made it, for the sake of a memory pool for each
 * thread; but that pool is switched off in the shared libraries, and current manuals allow the move. The exception is
 * {@code sd_bus_default}, which is never used here.
 */
public final class Handle implements NativeHandle {
    private final State state;
    private final Cleaner.Cleanable cleanable;

    // A child in use keeps its parent from being reclaimed.
    private final @Nullable Handle parent;

    private Handle(State state, @Nullable Handle parent) {
        this.state = state;
        this.parent = parent;
        this.cleanable = Reclaim.whenForgotten(this, state);
    }

    /** Takes over a pointer. The description names it in errors: "the journal is closed". */
    public static Handle own(String description, MemorySegment pointer, Consumer<MemorySegment> destructor) {
        return new Handle(new State(description, pointer, destructor, null), null);
    }

    @Override
    public Handle child(String description, UnaryOperator<MemorySegment> create, Consumer<MemorySegment> destructor) {
        requireNonNull(destructor);
        return use(pointer -> {
            State child = new State(description, requireNonNull(create.apply(pointer)), destructor, state);
            state.dependents.add(child);
            return new Handle(child, this);
        });
    }

    @Override
    public Fd watch(int descriptor) {
        return use(_ -> {
            Descriptor copy = Descriptor.duplicate(descriptor, state.description);
            onClose(copy::close);
            return copy;
        });
    }

    /** Runs {@code action} just before the pointer is freed. Such actions, and children, go last to first. */
    public void onClose(Runnable action) {
        requireNonNull(action);
        run(_ -> state.dependents.add(action));
    }

    @Override
    @SuppressWarnings("deprecation") // the name misleads only in Kotlin, which cannot see this class
    public <R extends @Nullable Object> R use(Function<MemorySegment, R> body) {
        MemorySegment pointer = lock();
        try {
            return body.apply(pointer);
        } finally {
            unlock();
        }
    }

    @Override
    public void run(Consumer<MemorySegment> body) {
        MemorySegment pointer = lock();
        try {
            body.accept(pointer);
        } finally {
            unlock();
        }
    }

    /** Calls a function that returns a negative errno on failure, and throws if it fails. */
    public int call(String name, ToIntFunction<MemorySegment> function) {
        return CFunction.check(use(function::applyAsInt), name, state.description);
    }

    /** Takes the lock and returns the pointer, for a hot path. Pair it with {@link #unlock()} in a finally clause. */
    @SuppressWarnings("LockNotBeforeTry") // the caller has the try
    public MemorySegment lock() {
        Headroom.requireToUnlock();
        state.lock.lock();
        if (state.isClosed()) {
            state.lock.unlock();
            throw closed();
        }
        for (State each = state; each != null; each = each.parent) {
            each.calls++;
        }
        return state.pointer;
    }

    public void unlock() {
        try {
            for (State each = state; each != null; each = each.parent) {
                each.calls--;
                each.freeIfDue();
            }
        } finally {
            state.lock.unlock();
            Reference.reachabilityFence(this);
            Reference.reachabilityFence(parent);
        }
    }

    @Override
    public MemorySegment pointer() {
        return use(pointer -> pointer);
    }

    @Override
    public boolean isOpen() {
        return !state.isClosed();
    }

    @Override
    public void requireOpen() {
        if (state.isClosed()) {
            throw closed();
        }
    }

    private IllegalStateException closed() {
        return new IllegalStateException(state.description + " is closed");
    }

    @Override
    public void close() {
        state.run();
        cleanable.clean();
    }

    private static final class State implements Runnable {
        final String description;
        final MemorySegment pointer;
        final Consumer<MemorySegment> destructor;
        final @Nullable State parent;
        final ReentrantLock lock;
        final LinkedHashSet<Runnable> dependents = new LinkedHashSet<>();
        volatile boolean closed;
        boolean freed;
        int calls;

        State(String description, MemorySegment pointer, Consumer<MemorySegment> destructor, @Nullable State parent) {
            this.description = description;
            this.pointer = pointer;
            this.destructor = destructor;
            this.parent = parent;
            this.lock = parent == null ? new ReentrantLock() : parent.lock;
        }

        boolean isClosed() {
            return closed || (parent != null && parent.isClosed());
        }

        /** Closes. */
        @Override
        public void run() {
            Headroom.requireToUnlock();
            lock.lock();
            try {
                closed = true;
                freeIfDue();
            } finally {
                lock.unlock();
            }
        }

        void freeIfDue() {
            if (calls > 0 || freed || !closed) {
                return;
            }
            freed = true;
            while (!dependents.isEmpty()) {
                dependents.removeLast().run();
            }
            if (parent != null) {
                parent.dependents.remove(this);
            }
            destructor.accept(pointer);
        }
    }
}
