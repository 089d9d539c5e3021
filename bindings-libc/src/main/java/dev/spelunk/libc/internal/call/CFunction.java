package dev.spelunk.libc.internal.call;

import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.bind.NativeFunction;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.invoke.VarHandle;
import java.util.StringJoiner;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The function behind {@link NativeFunction}, with what only our own wrappers need. */
public final class CFunction implements NativeFunction {
    private static final MethodType DIRECT = MethodType.methodType(
            long.class, MemorySegment.class, int.class, MemorySegment.class, long.class, long.class);

    private final String name;
    private final Supplier<MethodHandle> link;
    // Racy on purpose: at worst two threads each link it.
    private @Nullable MethodHandle exact;
    private @Nullable MethodHandle spread;
    private @Nullable MethodHandle direct;

    private CFunction(String name, Supplier<MethodHandle> link) {
        this.name = name;
        this.link = link;
    }

    /** A function of libc. Give a variadic one the layouts of its extra arguments. */
    public static CFunction libc(String name, MemoryLayout... variadic) {
        return new CFunction(name, () -> Linking.withErrno(LibC.class, name, variadic));
    }

    /** A system call, for which older glibcs have no function. */
    public static CFunction systemCall(String name, long number, MemoryLayout... arguments) {
        return new CFunction(
                name,
                () -> MethodHandles.insertArguments(Linking.withErrno(LibC.class, "syscall", arguments), 1, number));
    }

    /** A function of another header class. */
    public static CFunction of(Class<?> header, String name) {
        return new CFunction(name, () -> Linking.withErrno(header, name));
    }

    /** A function of anybody's header class. {@code fixed} is -1 unless it is variadic. */
    public static CFunction of(
            String name, Supplier<MemorySegment> address, Supplier<FunctionDescriptor> descriptor, int fixed) {
        requireNonNull(address);
        requireNonNull(descriptor);
        return new CFunction(
                requireNonNull(name),
                () -> MethodHandles.foldArguments(
                        Linking.withErrno(name, address, descriptor, fixed), clearingErrno()));
    }

    /** A library may fail without setting errno, and then what the JVM has left there would pass for the cause. */
    private static MethodHandle clearingErrno() {
        MethodHandle clear = MethodHandles.insertArguments(
                LibC.C_INT.varHandle().toMethodHandle(VarHandle.AccessMode.SET), 1, 0L, 0);
        return MethodHandles.collectArguments(clear, 0, LibC.__errno_location$handle());
    }

    /** Checks the result of a function that returns a negative errno, as those of libsystemd and libevdev do. */
    public static int check(int result, String call, Object subject) {
        if (result < 0) {
            throw new ErrnoException(call, subject.toString(), -result);
        }
        return result;
    }

    @Override
    public long call(Object... arguments) {
        long result = retrying(arguments);
        if (result == -1) {
            throw failure(Linking.errno(Linking.errnoState()), arguments);
        }
        return result;
    }

    /** As {@link #call(Object...)}, but a failure is returned as the negative errno. */
    public long attempt(Object... arguments) {
        long result = retrying(arguments);
        return result == -1 ? -Linking.errno(Linking.errnoState()) : result;
    }

    private long retrying(Object[] arguments) {
        MemorySegment state = Linking.errnoState();
        long result;
        do {
            result = number(invoke(state, arguments));
        } while (result == -1 && Linking.errno(state) == LibC.EINTR());
        return result;
    }

    private static long number(@Nullable Object result) {
        return switch (result) {
            case Number number -> number.longValue();
            case MemorySegment pointer -> pointer.address();
            case Boolean truth -> truth ? 1 : 0;
            case null, default -> 0;
        };
    }

    @Override
    public Outcome capture(Object... arguments) {
        MemorySegment state = Linking.errnoState();
        return new Outcome(number(invoke(state, arguments)), Linking.errno(state));
    }

    // The compiler picks the next three for the commonest shapes of call. They box nothing and allocate nothing.

    public long call(Fd fd, long first, long second) {
        return call(fd, MemorySegment.NULL, first, second);
    }

    public long call(Fd fd, MemorySegment memory, long first, long second) {
        long result = directly(Descriptor.of(fd), memory, first, second);
        if (result == -1) {
            throw failure(Linking.errno(Linking.errnoState()), fd);
        }
        return result;
    }

    public long attempt(Fd fd, MemorySegment memory, long size) {
        long result = directly(Descriptor.of(fd), memory, size, 0);
        return result == -1 ? -Linking.errno(Linking.errnoState()) : result;
    }

    private long directly(Descriptor fd, MemorySegment memory, long first, long second) {
        MethodHandle handle = direct;
        if (handle == null) {
            direct = handle = widened(exact());
        }
        MemorySegment state = Linking.errnoState();
        while (true) {
            int number = fd.acquire();
            long result;
            try {
                result = (long) handle.invokeExact(state, number, memory, first, second);
            } catch (Throwable thrown) {
                throw Linking.unchecked(thrown);
            } finally {
                fd.release();
            }
            if (result != -1 || Linking.errno(state) != LibC.EINTR()) {
                return result;
            }
        }
    }

    /** A function of a descriptor, perhaps a pointer, and up to two numbers, as one that takes them all. */
    private static MethodHandle widened(MethodHandle exact) {
        MethodHandle handle = exact.type().parameterType(2) == MemorySegment.class
                ? exact
                : MethodHandles.dropArguments(exact, 2, MemorySegment.class);
        if (handle.type().parameterCount() < DIRECT.parameterCount()) {
            handle = MethodHandles.dropArguments(handle, handle.type().parameterCount(), long.class);
        }
        return MethodHandles.explicitCastArguments(handle, DIRECT);
    }

    /** Calls a function that returns the error number itself, as {@code posix_spawn} does. Returns that, or 0. */
    public int status(Object... arguments) {
        return (int) number(invoke(Linking.errnoState(), arguments));
    }

    /** Calls a function once, whatever comes of it, and leaves this thread's captured errno as it is. */
    public void ignore(Object... arguments) {
        invoke(Linking.UNREAD_STATE, arguments);
    }

    @Override
    public MemorySegment pointer(Object... arguments) {
        MemorySegment state = Linking.errnoState();
        if (exact().type().returnType() != MemorySegment.class) {
            throw new IllegalArgumentException(name + " returns no pointer");
        }
        MemorySegment result = (MemorySegment) requireNonNull(invoke(state, arguments));
        if (result.address() == 0 || result.address() == LibC.MAP_FAILED().address()) {
            throw failure(Linking.errno(state), arguments);
        }
        return result;
    }

    /** Calls a function that returns a new descriptor, and owns it under the given description. */
    public Descriptor open(Object description, Object... arguments) {
        return Descriptor.own((int) call(arguments), description);
    }

    /** The error of a call with these arguments. */
    public ErrnoException failure(int errno, Object... arguments) {
        StringJoiner subject = new StringJoiner(" ");
        for (Object argument : arguments) {
            if (!(argument instanceof Number || argument instanceof MemorySegment)
                    && !argument.toString().isEmpty()) {
                subject.add(argument.toString());
            }
        }
        return new ErrnoException(
                name, subject.toString(), errno, errno == 0 ? "it failed without naming a cause" : "");
    }

    @SuppressWarnings("MustBeClosedChecker") // the arena is made only if there is text, and is closed below
    private @Nullable Object invoke(MemorySegment state, Object[] given) {
        MethodHandle handle = spread();
        if (given.length != exact().type().parameterCount() - 1) {
            throw misfit(given);
        }
        Object[] passed = new Object[given.length + 1];
        passed[0] = state;
        Arena strings = null;
        int converted = 0;
        try {
            for (; converted < given.length; converted++) {
                Object argument = requireNonNull(given[converted]);
                if (argument instanceof Descriptor descriptor) {
                    argument = descriptor.acquire();
                } else if (!(argument instanceof Number
                        || argument instanceof MemorySegment
                        || argument instanceof Boolean)) {
                    strings = strings == null ? Arena.ofConfined() : strings;
                    argument = CStrings.allocate(strings, argument);
                }
                passed[converted + 1] = argument;
            }
            return (Object) handle.invokeExact(passed);
        } catch (ClassCastException wrongType) {
            throw misfit(given);
        } catch (Throwable thrown) {
            throw Linking.unchecked(thrown);
        } finally {
            for (int i = 0; i < converted; i++) {
                if (given[i] instanceof Descriptor descriptor) {
                    descriptor.release();
                }
            }
            if (strings != null) {
                strings.close();
            }
        }
    }

    private IllegalArgumentException misfit(Object[] given) {
        return new IllegalArgumentException(name + " is " + exact().type().dropParameterTypes(0, 1) + ", and was given "
                + Stream.of(given).map(each -> each.getClass().getSimpleName()).toList());
    }

    private MethodHandle exact() {
        MethodHandle handle = exact;
        if (handle == null) {
            exact = handle = link.get();
        }
        return handle;
    }

    private MethodHandle spread() {
        MethodHandle handle = spread;
        if (handle == null) {
            MethodType type = exact().type();
            spread = handle = exact().asType(type.generic()).asSpreader(Object[].class, type.parameterCount());
        }
        return handle;
    }
}
