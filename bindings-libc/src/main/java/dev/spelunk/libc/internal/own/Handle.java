package dev.spelunk.libc.internal.own;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.io.Descriptor;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.LinkedHashSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An owned native pointer. It is freed exactly once: on close, with its parent, or after it is forgotten.
 *
 * <p>A handle and its children share one lock, so one thread at a time is inside the library with them. A close from
 * another thread waits for the current call; a close from inside a call takes effect when that call ends. Never wait
 * for input while holding the lock: use a {@link Feed} on {@link #watch}.
 *
 * <p>A destructor must not refer to the handle or to its owner, or neither is ever reclaimed.
 */
public final class Handle implements AutoCloseable {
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

    /** Creates, from this handle's pointer and under its lock, a handle that is closed before this one at the latest. */
    public Handle child(String description, UnaryOperator<MemorySegment> create, Consumer<MemorySegment> destructor) {
        return use(pointer -> {
            State child = new State(description, create.apply(pointer), destructor, state);
            state.dependents.add(child);
            return new Handle(child, this);
        });
    }

    /** A copy of a descriptor that the library owns, to wait on. It closes with this handle, which wakes the waiter. */
    public Fd watch(int descriptor) {
        return use(_ -> {
            Descriptor copy = Descriptor.duplicate(descriptor, state.description);
            onClose(copy::close);
            return copy;
        });
    }

    /** Runs {@code action} just before the pointer is freed. Such actions, and children, go last to first. */
    public void onClose(Runnable action) {
        run(_ -> state.dependents.add(action));
    }

    /** Runs {@code body} with the pointer, under the lock. */
    public <R extends @Nullable Object> R use(Function<MemorySegment, R> body) {
        MemorySegment pointer = lock();
        try {
            return body.apply(pointer);
        } finally {
            unlock();
        }
    }

    /** As {@link #use}, without a result. */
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
    public MemorySegment lock() {
        state.lock.lock();
        if (state.isClosed()) {
            state.lock.unlock();
            throw new IllegalStateException(state.description + " is closed");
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

    /** The pointer, for the raw layer. It is valid while this handle is open and reachable. */
    public MemorySegment pointer() {
        return use(pointer -> pointer);
    }

    public boolean isOpen() {
        return !state.isClosed();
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
        final CallLock lock;
        final LinkedHashSet<Runnable> dependents = new LinkedHashSet<>();
        volatile boolean closed;
        boolean freed;
        int calls;

        State(String description, MemorySegment pointer, Consumer<MemorySegment> destructor, @Nullable State parent) {
            this.description = description;
            this.pointer = pointer;
            this.destructor = destructor;
            this.parent = parent;
            this.lock = parent == null ? new CallLock() : parent.lock;
        }

        boolean isClosed() {
            return closed || (parent != null && parent.isClosed());
        }

        /** Closes. */
        @Override
        public void run() {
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
