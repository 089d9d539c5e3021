package dev.spelunk.libc.internal.call;

import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.bind.NativeFunction;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.AddressLayout;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.invoke.VarHandle;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The function behind {@link NativeFunction}, with what only our own wrappers need. */
public final class CFunction implements NativeFunction {
    private static final MethodType DIRECT = MethodType.methodType(
            long.class, MemorySegment.class, int.class, MemorySegment.class, long.class, long.class);

    /** A call of a descriptor gets a handle of its own, which allocates nothing, once it has been made so often. */
    private static final int CALLS_BEFORE_LINKING = 16;

    private final String name;
    private final Supplier<Symbol> find;
    // The number of a system call, which goes before the caller's arguments.
    private final @Nullable Long systemCall;
    private final boolean clearsErrno;
    // Racy on purpose: at worst two threads each link it.
    private @Nullable Symbol symbol;
    private @Nullable MethodHandle spread;
    private @Nullable MethodHandle direct;
    private int calls;

    private CFunction(String name, Supplier<Symbol> find, @Nullable Long systemCall, boolean clearsErrno) {
        this.name = name;
        this.find = find;
        this.systemCall = systemCall;
        this.clearsErrno = clearsErrno;
    }

    /** A function of libc. Give a variadic one the layouts of its extra arguments. */
    public static CFunction libc(String name, MemoryLayout... variadic) {
        return new CFunction(name, () -> Symbol.of(LibC.class, name, variadic), null, false);
    }

    /** A system call, for which older glibcs have no function. */
    public static CFunction systemCall(String name, long number, MemoryLayout... arguments) {
        return new CFunction(name, () -> Symbol.of(LibC.class, "syscall", arguments), number, false);
    }

    /** A function of another header class. Unlike a call of the raw layer, its first call links nothing new. */
    public static CFunction of(Class<?> header, String name) {
        return new CFunction(name, () -> Symbol.of(header, name), null, false);
    }

    /** A function of anybody's header class. {@code fixed} is -1 unless it is variadic. */
    public static CFunction of(
            String name, Supplier<MemorySegment> address, Supplier<FunctionDescriptor> descriptor, int fixed) {
        requireNonNull(address);
        requireNonNull(descriptor);
        return new CFunction(requireNonNull(name), () -> Symbol.of(name, address, descriptor, fixed), null, true);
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
            result = invoke(state, arguments);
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
        return new Outcome(invoke(state, arguments), Linking.errno(state));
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
        if (handle == null && ++calls <= CALLS_BEFORE_LINKING) {
            return retrying(argumentsOf(fd, memory, first, second));
        } else if (handle == null) {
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

    /** Those of the four arguments that the function has, each in its own type. */
    private Object[] argumentsOf(Descriptor fd, MemorySegment memory, long first, long second) {
        List<MemoryLayout> types = parameters();
        Object[] arguments = new Object[types.size()];
        arguments[0] = fd;
        long number = first;
        for (int i = 1; i < arguments.length; i++) {
            if (types.get(i) instanceof AddressLayout) {
                arguments[i] = memory;
            } else {
                arguments[i] = types.get(i) instanceof ValueLayout.OfInt ? (Object) (int) number : (Object) number;
                number = second;
            }
        }
        return arguments;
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
        return (int) invoke(Linking.errnoState(), arguments);
    }

    /** Calls a function once, whatever comes of it, and leaves this thread's captured errno as it is. */
    public void ignore(Object... arguments) {
        invoke(Linking.UNREAD_STATE, arguments);
    }

    @Override
    public MemorySegment pointer(Object... arguments) {
        MemorySegment state = Linking.errnoState();
        if (!(symbol().signature().returnLayout().orElse(null) instanceof AddressLayout type)) {
            throw new IllegalArgumentException(name + " returns no pointer");
        }
        MemoryLayout target = type.targetLayout().orElse(null);
        MemorySegment result =
                MemorySegment.ofAddress(invoke(state, arguments)).reinterpret(target == null ? 0 : target.byteSize());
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
    private long invoke(MemorySegment state, Object[] given) {
        Symbol function = symbol();
        int leading = systemCall == null ? 0 : 1;
        if (leading + given.length != function.signature().argumentLayouts().size()) {
            throw misfit(given);
        }
        Object[] passed = new Object[leading + given.length];
        if (systemCall != null) {
            passed[0] = systemCall;
        }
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
                passed[leading + converted] = argument;
            }
            return !clearsErrno && SharedShape.fits(function.signature())
                    ? SharedShape.call(function.address(), function.signature(), state, passed)
                    : number((Object) spread().invokeExact(state, passed));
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
        return new IllegalArgumentException(name + " is "
                + symbol().signature().toMethodType().dropParameterTypes(0, systemCall == null ? 0 : 1)
                + ", and was given "
                + Stream.of(given).map(each -> each.getClass().getSimpleName()).toList());
    }

    private Symbol symbol() {
        Symbol found = symbol;
        if (found == null) {
            symbol = found = find.get();
        }
        return found;
    }

    /** The types of the arguments that the caller gives. */
    private List<MemoryLayout> parameters() {
        List<MemoryLayout> all = symbol().signature().argumentLayouts();
        return systemCall == null ? all : all.subList(1, all.size());
    }

    private MethodHandle linked() {
        MethodHandle handle = symbol().linkWithErrno();
        return clearsErrno ? MethodHandles.foldArguments(handle, clearingErrno()) : handle;
    }

    /** A handle that takes the place for errno and then the caller's arguments. */
    private MethodHandle exact() {
        return systemCall == null ? linked() : MethodHandles.insertArguments(linked(), 1, systemCall);
    }

    private MethodHandle spread() {
        MethodHandle handle = spread;
        if (handle == null) {
            MethodHandle exact = linked();
            MethodType type = exact.type().generic().changeParameterType(0, MemorySegment.class);
            spread = handle = exact.asType(type).asSpreader(Object[].class, type.parameterCount() - 1);
        }
        return handle;
    }
}
