package dev.spelunk.libc.internal.call;

import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;

/** The one place that relinks a generated function, to capture errno, to mark the call critical, or to pad it. */
public final class Linking {
    private static final MemoryLayout STATE = Linker.Option.captureStateLayout();
    private static final long ERRNO = STATE.byteOffset(MemoryLayout.PathElement.groupElement("errno"));
    private static final ThreadLocal<MemorySegment> STATES = new ThreadLocal<>();

    /** A place for the errno of calls whose failure nobody looks at. */
    static final MemorySegment UNREAD_STATE = Arena.global().allocate(STATE);

    private Linking() {}

    /** A handle whose first argument is {@link #errnoState()}. Give a variadic function its extra layouts. */
    public static MethodHandle withErrno(Class<?> header, String name, MemoryLayout... variadic) {
        return Symbol.of(header, name, variadic).linkWithErrno();
    }

    /** A handle that skips the thread's change of state. The function must be very short, and never block or call back. */
    public static MethodHandle critical(Class<?> header, String name) {
        return Symbol.of(header, name).link(Linker.Option.critical(false));
    }

    /** This thread's place for errno. */
    public static MemorySegment errnoState() {
        MemorySegment state = STATES.get();
        if (state == null) {
            state = Arena.ofAuto().allocate(STATE);
            STATES.set(state);
        }
        return state;
    }

    /** The captured errno. It means something only after a call that failed. */
    public static int errno(MemorySegment state) {
        return state.get(LibC.C_INT, ERRNO);
    }

    /** For the catch clause around an exact invocation, which cannot really throw a checked exception. */
    public static RuntimeException unchecked(Throwable thrown) {
        if (thrown instanceof RuntimeException exception) {
            return exception;
        }
        throw thrown instanceof Error error ? error : new AssertionError(thrown);
    }

    /** A handle that takes further arguments, which C lets a function ignore. */
    public static MethodHandle padded(Class<?> header, String name, MemoryLayout... ignored) {
        Symbol function = Symbol.of(header, name);
        return new Symbol(function.address(), function.signature().appendArgumentLayouts(ignored), -1).link();
    }
}
