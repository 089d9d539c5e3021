package dev.spelunk.libc.internal.call;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.NoSuchElementException;

/** The one place that relinks a generated function, to capture errno or to mark the call critical. */
public final class Linking {
    private static final MemoryLayout STATE = Linker.Option.captureStateLayout();
    private static final long ERRNO = STATE.byteOffset(MemoryLayout.PathElement.groupElement("errno"));
    private static final ThreadLocal<MemorySegment> STATES = new ThreadLocal<>();

    /** A place for the errno of calls whose failure nobody looks at. */
    static final MemorySegment UNREAD_STATE = Arena.global().allocate(STATE);

    private Linking() {}

    /** A handle whose first argument is {@link #errnoState()}. Give a variadic function its extra layouts. */
    public static MethodHandle withErrno(Class<?> header, String name, MemoryLayout... variadic) {
        return link(header, name, variadic, Linker.Option.captureCallState("errno"));
    }

    /** A handle that skips the thread's change of state. The function must be very short, and never block or call back. */
    public static MethodHandle critical(Class<?> header, String name) {
        return link(header, name, new MemoryLayout[0], Linker.Option.critical(false));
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

    private static MethodHandle link(Class<?> header, String name, MemoryLayout[] variadic, Linker.Option option) {
        try {
            if (variadic.length == 0) {
                FunctionDescriptor descriptor =
                        (FunctionDescriptor) get(header, name + "$descriptor", FunctionDescriptor.class);
                return Linker.nativeLinker()
                        .downcallHandle(
                                (MemorySegment) get(header, name + "$address", MemorySegment.class),
                                descriptor,
                                option);
            }
            Class<?> invoker = Class.forName(header.getName() + "$" + name, true, header.getClassLoader());
            Object made = MethodHandles.publicLookup()
                    .findStatic(invoker, "makeInvoker", MethodType.methodType(invoker, MemoryLayout[].class))
                    .invoke(variadic);
            FunctionDescriptor descriptor = (FunctionDescriptor) MethodHandles.publicLookup()
                    .findVirtual(invoker, "descriptor", MethodType.methodType(FunctionDescriptor.class))
                    .invoke(made);
            Linker.Option first =
                    Linker.Option.firstVariadicArg(descriptor.argumentLayouts().size() - variadic.length);
            return Linker.nativeLinker()
                    .downcallHandle(
                            (MemorySegment) get(invoker, "address", MemorySegment.class), descriptor, option, first);
        } catch (NoSuchElementException | ExceptionInInitializerError | NoClassDefFoundError missing) {
            throw new ErrnoException(name, "", LibC.ENOSYS(), "the installed library is too old to have this function");
        } catch (Throwable thrown) {
            throw unchecked(thrown);
        }
    }

    private static Object get(Class<?> owner, String getter, Class<?> type) throws Throwable {
        return MethodHandles.publicLookup()
                .findStatic(owner, getter, MethodType.methodType(type))
                .invoke();
    }
}
