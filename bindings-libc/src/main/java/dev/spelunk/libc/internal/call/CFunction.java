package dev.spelunk.libc.internal.call;

import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.io.Descriptor;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * A generated function that reports failure through errno. It is linked when first called.
 *
 * <p>Besides numbers and segments, a call takes a {@code String}, {@code Path} or {@code Bytes}, passed as a C string,
 * and an {@link Fd}, which stays open until the call returns. These also make up the subject of its error.
 */
public final class CFunction {
    private static final long NO_SYSTEM_CALL = -1;

    private final Class<?> header;
    private final String name;
    private final MemoryLayout[] variadic;
    private final long systemCall;
    private volatile @Nullable MethodHandle linked;

    private CFunction(Class<?> header, String name, MemoryLayout[] variadic, long systemCall) {
        this.systemCall = systemCall;
        this.header = header;
        this.name = name;
        this.variadic = variadic;
    }

    /** A function of libc. Give a variadic one the layouts of its extra arguments. */
    public static CFunction libc(String name, MemoryLayout... variadic) {
        return new CFunction(LibC.class, name, variadic, NO_SYSTEM_CALL);
    }

    /** A system call, for which older glibcs have no function. */
    public static CFunction systemCall(String name, long number, MemoryLayout... arguments) {
        return new CFunction(LibC.class, name, arguments, number);
    }

    /** A function of another header class. */
    public static CFunction of(Class<?> header, String name) {
        return new CFunction(header, name, new MemoryLayout[0], NO_SYSTEM_CALL);
    }

    /** Checks the result of a function that returns a negative errno, as those of libsystemd and libevdev do. */
    public static int check(int result, String call, Object subject) {
        if (result < 0) {
            throw new ErrnoException(call, subject.toString(), -result);
        }
        return result;
    }

    /** Calls a function that returns -1 on failure, again after EINTR, and throws if it fails. */
    public long call(Object... arguments) {
        long result = attempt(arguments);
        if (result < 0) {
            throw failure((int) -result, arguments);
        }
        return result;
    }

    /** As {@link #call}, but a failure is returned as the negative errno. */
    public long attempt(Object... arguments) {
        while (true) {
            MemorySegment state = Linking.errnoState();
            long result = ((Number) invoke(state, arguments)).longValue();
            if (result != -1) {
                return result;
            }
            if (Linking.errno(state) != LibC.EINTR()) {
                return -Linking.errno(state);
            }
        }
    }

    /** Calls a function that returns the error number itself, as {@code posix_spawn} does. Returns that, or 0. */
    public int status(Object... arguments) {
        return ((Number) invoke(Linking.errnoState(), arguments)).intValue();
    }

    /** Calls a function once, whatever comes of it, and leaves this thread's captured errno as it is. */
    public void ignore(Object... arguments) {
        invoke(Linking.UNREAD_STATE, arguments);
    }

    /** Calls a function that returns NULL or MAP_FAILED on failure, and throws if it fails. */
    public MemorySegment pointer(Object... arguments) {
        MemorySegment state = Linking.errnoState();
        MemorySegment result = (MemorySegment) invoke(state, arguments);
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
        return new ErrnoException(name, subject.toString(), errno);
    }

    @SuppressWarnings("MustBeClosedChecker") // the arena is made only if there is text, and is closed below
    private Object invoke(MemorySegment state, Object[] given) {
        MethodHandle handle = handle();
        Object[] passed = new Object[given.length + 1];
        passed[0] = state;
        Arena strings = null;
        int converted = 0;
        try {
            for (; converted < given.length; converted++) {
                Object argument = requireNonNull(given[converted]);
                if (argument instanceof Descriptor descriptor) {
                    argument = descriptor.acquire();
                } else if (!(argument instanceof Number || argument instanceof MemorySegment)) {
                    strings = strings == null ? Arena.ofConfined() : strings;
                    argument = CStrings.allocate(strings, argument);
                }
                passed[converted + 1] = argument;
            }
            return (Object) handle.invokeExact(passed);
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

    private MethodHandle handle() {
        MethodHandle handle = linked;
        if (handle == null) {
            MethodHandle exact = systemCall == NO_SYSTEM_CALL
                    ? Linking.withErrno(header, name, variadic)
                    : MethodHandles.insertArguments(Linking.withErrno(header, "syscall", variadic), 1, systemCall);
            handle = exact.asType(exact.type().generic())
                    .asSpreader(Object[].class, exact.type().parameterCount());
            linked = handle;
        }
        return handle;
    }
}
