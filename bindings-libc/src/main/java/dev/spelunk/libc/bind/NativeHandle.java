package dev.spelunk.libc.bind;

import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.own.Opening;
import java.lang.foreign.MemorySegment;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An owned pointer. It is freed exactly once: on close, with its parent, or after it is forgotten. Use after that is an
 * {@link IllegalStateException}.
 *
 * <p>A handle and its children share one lock, so one thread at a time is inside the library with them; it need not be
 * the same thread each time. A close from another thread waits for the current call, and a close from inside a call
 * takes effect when that call ends. Never wait for input while holding the lock: use a {@link Feed} on {@link #watch}.
 *
 * <p>A destructor must not refer to the handle or to its owner, or neither is ever reclaimed.
 */
public sealed interface NativeHandle extends AutoCloseable permits Handle {
    /** Takes over a pointer that is not {@code NULL}. The description names it in errors: "the archive is closed". */
    static NativeHandle own(String description, MemorySegment pointer, Consumer<MemorySegment> destructor) {
        if (pointer.address() == 0) {
            throw new IllegalArgumentException(description + " is a NULL pointer");
        }
        return Handle.own(requireNonNull(description), pointer, requireNonNull(destructor));
    }

    /** Makes the owner of a handle, or of anything else that has just been opened. If that fails, the thing is closed. */
    static <T extends AutoCloseable, R> R wrap(T opened, Function<? super T, R> owner) {
        return Opening.wrap(opened, owner);
    }

    /** Creates, from this handle's pointer and under its lock, a handle that is closed before this one at the latest. */
    NativeHandle child(String description, UnaryOperator<MemorySegment> create, Consumer<MemorySegment> destructor);

    /** Runs {@code body} with the pointer, under the lock. */
    default <R extends @Nullable Object> R withPointer(Function<MemorySegment, R> body) {
        return ((Handle) this).use(body);
    }

    /**
     * The same as {@link #withPointer}. It does not close the handle.
     *
     * @deprecated Kotlin picks this over its own {@code use}, which closes. Call {@link #withPointer}; or in Kotlin, to
     *     close, write {@code (handle as AutoCloseable).use { }}.
     */
    @Deprecated(since = "0.3.0")
    <R extends @Nullable Object> R use(Function<MemorySegment, R> body);

    /** As {@link #withPointer}, without a result. */
    void run(Consumer<MemorySegment> body);

    /** A copy of a descriptor that the library owns, for {@link Feed#of}. It closes with this handle, which wakes the waiter. */
    Fd watch(int descriptor);

    /** The pointer, for the raw layer. It is valid while this handle is open and reachable. */
    MemorySegment pointer();

    /** Whether neither it nor a parent has been closed. */
    boolean isOpen();

    /** Throws an {@link IllegalStateException} unless it {@link #isOpen()}. */
    void requireOpen();

    /** Frees the children, last to first, and then the pointer. A second close does nothing. */
    @Override
    void close();
}
