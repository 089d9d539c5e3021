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
import java.util.function.Supplier;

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
        return variadic.length > 0
                ? variadic(header, name, variadic)
                : withErrno(name, () -> address(header, name), () -> descriptor(header, name), -1);
    }

    /** A handle that skips the thread's change of state. The function must be very short, and never block or call back. */
    public static MethodHandle critical(Class<?> header, String name) {
        return link(name, () -> address(header, name), () -> descriptor(header, name), Linker.Option.critical(false));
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
        return link(
                name,
                () -> address(header, name),
                () -> descriptor(header, name).appendArgumentLayouts(ignored));
    }

    /** As the other {@code withErrno}. A variadic function has so many {@code fixed} arguments, and any other -1. */
    static MethodHandle withErrno(
            String name, Supplier<MemorySegment> address, Supplier<FunctionDescriptor> descriptor, int fixed) {
        Linker.Option errno = Linker.Option.captureCallState("errno");
        return fixed < 0
                ? link(name, address, descriptor, errno)
                : link(name, address, descriptor, errno, Linker.Option.firstVariadicArg(fixed));
    }

    private static MethodHandle link(
            String name,
            Supplier<MemorySegment> address,
            Supplier<FunctionDescriptor> descriptor,
            Linker.Option... options) {
        try {
            return Linker.nativeLinker().downcallHandle(address.get(), descriptor.get(), options);
        } catch (NoSuchElementException
                | UnsatisfiedLinkError
                | ExceptionInInitializerError
                | NoClassDefFoundError missing) {
            throw tooOld(name);
        }
    }

    private static ErrnoException tooOld(String name) {
        return new ErrnoException(name, "", LibC.ENOSYS(), "the installed library is too old to have this function");
    }

    private static MethodHandle variadic(Class<?> header, String name, MemoryLayout[] further) {
        try {
            Class<?> invoker = Class.forName(header.getName() + "$" + name, true, header.getClassLoader());
            Object made = MethodHandles.publicLookup()
                    .findStatic(invoker, "makeInvoker", MethodType.methodType(invoker, MemoryLayout[].class))
                    .invoke(further);
            FunctionDescriptor descriptor = (FunctionDescriptor) MethodHandles.publicLookup()
                    .findVirtual(invoker, "descriptor", MethodType.methodType(FunctionDescriptor.class))
                    .invoke(made);
            int fixed = descriptor.argumentLayouts().size() - further.length;
            return withErrno(name, () -> get(invoker, "address", MemorySegment.class), () -> descriptor, fixed);
        } catch (NoSuchElementException | ExceptionInInitializerError | NoClassDefFoundError missing) {
            throw tooOld(name);
        } catch (Throwable thrown) {
            throw unchecked(thrown);
        }
    }

    private static MemorySegment address(Class<?> header, String name) {
        return get(header, name + "$address", MemorySegment.class);
    }

    private static FunctionDescriptor descriptor(Class<?> header, String name) {
        return get(header, name + "$descriptor", FunctionDescriptor.class);
    }

    private static <T> T get(Class<?> owner, String getter, Class<T> type) {
        try {
            return type.cast(MethodHandles.publicLookup()
                    .findStatic(owner, getter, MethodType.methodType(type))
                    .invoke());
        } catch (Throwable thrown) {
            throw unchecked(thrown);
        }
    }
}
